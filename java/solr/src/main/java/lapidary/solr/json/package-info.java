/**
 * Answers Solr's JSON Facet API. Solr parses and validates the request; a tree of {@code Node}s
 * mirrors what can be counted natively, and writes buckets exactly as Solr lays them out, also on a
 * shard, so that Solr's coordinator merges and refines them.
 */
package lapidary.solr.json;
