/** All that differs between Solr's majors, as Solr 10 has it. Each major has the same classes. */
package lapidary.solr.major;
