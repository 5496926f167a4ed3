/** Comparisons with the child facet components of a real Solr 8. Run by {@code solr8Test}. */
package lapidary.solr8;
