/**
 * Reads {@code facet.*} and {@code child.facet.*} into facets, and writes their buckets as Solr
 * would.
 */
package lapidary.solr.syntax.classic;
