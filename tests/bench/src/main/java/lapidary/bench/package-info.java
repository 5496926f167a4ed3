/**
 * The benchmark: whole HTTP requests to Lapidary and to stock Solr, in one process on one index.
 *
 * <p>{@code Rows} lists what is measured. A {@code Facet} and a new query from {@code Queries} make
 * a {@code Trial}; {@code Duel}, {@code ColdStarts}, {@code SteadyState}, {@code Throughput} and
 * {@code Figures} time trials on a {@code Server}; {@code Comparison} holds the answers equal.
 *
 * <p>Settings are system properties:
 *
 * <ul>
 *   <li>{@code bench.group}: a comma list of groups; all by default
 *   <li>{@code bench.case}: only the rows whose name and match hold a match of this expression
 *   <li>{@code bench.rounds}: timed rounds, 9 by default; a third as many for cold and throughput
 *   <li>{@code bench.scale}: the size of the indexes, 1 by default
 *   <li>{@code bench.dir}: where indexes are kept, {@code ~/.cache/lapidary/bench} by default
 *   <li>{@code bench.only=lapidary}: skips stock Solr's facets, and so the comparison
 *   <li>{@code bench.jvm}: more flags for Solr's JVM, separated by spaces
 * </ul>
 */
package lapidary.bench;
