package lapidary.beside;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Doc;
import lapidary.model.Fixtures;
import lapidary.testing.Answer;

/** The three products of {@link Fixtures}, on cores with various settings. */
final class Shops {
  static final String PARENT = "{!parent which=type_s:product";
  static final Params PRODUCTS =
      Params.of("q", "type_s:product", "child.facet.which", "type_s:product", "sort", "id asc");

  static final String EXACT_STATS =
      "<statsCache class='org.apache.solr.search.stats.ExactStatsCache'/>";

  private Shops() {}

  static Core with(ConfigSet config, List<Doc> docs) {
    return SharedSolr.newCore(config).add(Twins.maps(docs)).commit();
  }

  static Core with(ConfigSet config) {
    return with(config, threeProducts());
  }

  /** A list such as {@code defaults} for a handler, from names and values in turn. */
  static String list(String name, String... params) {
    StringBuilder xml = new StringBuilder("<lst name='" + name + "'>");
    for (int i = 0; i < params.length; i += 2) {
      xml.append("<str name='")
          .append(params[i])
          .append("'>")
          .append(params[i + 1])
          .append("</str>");
    }
    return xml.append("</lst>").toString();
  }

  static String shards(Core... cores) {
    return Arrays.stream(cores).map(Core::url).collect(Collectors.joining(","));
  }

  static String hits(Core core, Params request) {
    return String.join(" ", new Answer(core.select(request)).ids());
  }

  static void assertCounts(Core core, Params request, String key, String expected) {
    assertEquals(
        request.toString(), buckets(expected), new Answer(core.select(request)).facet(key));
  }
}
