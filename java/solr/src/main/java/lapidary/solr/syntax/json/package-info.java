/**
 * Reads Solr's JSON Facet API, once Solr has parsed and validated it. Buckets are written exactly
 * as Solr lays them out, also on a shard, so that Solr's coordinator can merge and refine them.
 */
package lapidary.solr.syntax.json;
