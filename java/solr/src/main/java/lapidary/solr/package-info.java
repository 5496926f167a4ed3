/**
 * The classes that {@code solrconfig.xml} names. They only tie Solr's phases to the packages below:
 * {@code syntax} reads facets and writes their results, {@code plan} has them counted, {@code
 * schema} knows fields, {@code domain} finds each facet's documents, {@code query} has the Lucene
 * queries, {@code shards} merges across shards, and {@code host} holds what depends on Solr's
 * insides.
 */
package lapidary.solr;
