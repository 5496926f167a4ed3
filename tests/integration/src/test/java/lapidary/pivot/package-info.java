/** Pivots and statistics, against stock Solr and against plain models. */
package lapidary.pivot;
