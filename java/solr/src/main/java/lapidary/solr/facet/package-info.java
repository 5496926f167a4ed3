/** Parses facet parameters into what the engine counts, and writes its buckets as Solr would. */
package lapidary.solr.facet;
