/**
 * The classes that {@code solrconfig.xml} names. They only tie Solr's phases to the packages below:
 * {@code facet} and {@code json} read facets and write their results, {@code domain} finds each
 * one's documents, {@code query} has the Lucene queries, {@code shards} merges across shards, and
 * {@code host} holds what depends on Solr's insides.
 */
package lapidary.solr;
