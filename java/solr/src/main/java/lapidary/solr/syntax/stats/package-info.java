/** Reads {@code stats.field}, at the top or under a pivot, and writes its figures as Solr would. */
package lapidary.solr.syntax.stats;
