/** Facets across shards, with {@code shards=} and on SolrCloud, against one core. */
package lapidary.cloud;
