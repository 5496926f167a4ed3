/**
 * Runs the built plugin in a real Solr, for tests, benchmarks and the demo.
 *
 * <p>A {@link lapidary.harness.SolrHome} holds the plugin in its {@code lib/}, as a user's would. A
 * {@link lapidary.harness.SolrProcess} serves it from a JVM of its own. Each {@link
 * lapidary.harness.Core} is made from a {@link lapidary.harness.ConfigSet} and reached over HTTP.
 * Most tests need only the process that they all share:
 *
 * <pre>{@code
 * try (Core core = SharedSolr.newCore(ConfigSet.demo())) {
 *   core.add(List.of(Map.of("id", "1", "color_s", "red"))).commit();
 *   JsonNode answer = core.select(Params.of("q", "*:*", "rows", 0)).json();
 * }
 * }</pre>
 */
package lapidary.harness;
