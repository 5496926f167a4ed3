/**
 * Native facet counting for plain Lucene.
 *
 * <p>Open one {@link lapidary.lucene.FacetEngine} for the application. Gather a search's hits with
 * a {@link lapidary.lucene.BitSetCollectorManager}, or with any {@link
 * org.apache.lucene.facet.FacetsCollector}, and the engine turns them into Lucene's {@link
 * org.apache.lucene.facet.Facets}: over sorted-set DocValues, over a taxonomy index, or counting
 * the parents of a block join. {@link lapidary.lucene.NativeDrillSideways} does the same for a
 * drill-down. Indexing stays as Lucene has it.
 */
package lapidary.lucene;
