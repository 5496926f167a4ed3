/** All that differs between Solr's majors, as Solr 9 has it. Each major has the same classes. */
package lapidary.solr.major;
