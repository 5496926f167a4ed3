/**
 * Facets across shards. Questions and replies ride on Solr's own shard requests, and a facet that
 * Solr has can always be finished in Solr's protocol instead.
 */
package lapidary.solr.shards;
