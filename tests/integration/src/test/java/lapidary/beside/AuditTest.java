package lapidary.beside;

import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.shards;
import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.product;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.testing.Answer;
import org.junit.Test;

/** The setting {@code audit}. */
public class AuditTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0, "facet", true, "stats", true);
  private static final String DIFFERENCE = "audit found a difference";

  private static Twins audited(double share) {
    return new Twins(
            config ->
                config
                    .withSettings("<double name='audit'>" + share + "</double>")
                    .withSolrconfig(
                        "<requestHandler name='/paged' class='solr.SearchHandler'>"
                            + Shops.list("defaults", "facet.offset", "1")
                            + "</requestHandler>"))
        .add(List.of(product("P1", "Red/S").with("n_i", 1)))
        .add(List.of(product("P2", "Red/M").with("n_i", 2)));
  }

  @Test
  public void theUserGetsSolrsAnswerAndCorrectionsAreNoDifference() {
    try (Twins twins = audited(1)) {
      twins.edit(
          core ->
              core.add(
                  IntStream.range(0, 2000)
                      .mapToObj(i -> Map.of("id", i, "p_d", i * i))
                      .collect(Collectors.toList())));
      List<Params> requests =
          List.of(
              ALL.add("facet.field", "color_s", "n_i").add("facet.pivot", "size_s,color_s"),
              ALL.add("stats.field", "{!percentiles=33 mean=true}p_d"),
              ALL.set("q", "type_s:sku")
                  .add("json.facet", "{n:'uniqueBlock({!v=type_s:product})',c:{terms:color_s}}"));
      for (Params request : requests) {
        assertEquals(header(twins.stock, request), header(twins.ours, request));
        twins.assertSame(request);
      }
      assertEquals(2 * requests.size(), twins.ours.metric("audited"), 0);
      assertEquals(0, twins.ours.metric("auditDifferences"), 0);
      assertTrue(twins.ours.metric("auditNativeMs") > 0 && twins.ours.metric("auditSolrMs") > 0);
    }
  }

  @Test
  public void whatSolrLacksIsAnsweredAsEver() {
    try (Twins twins = audited(1)) {
      Params request =
          ALL.add("child.facet.field", "color_s")
              .add("facet.tree", "size_s")
              .add("facet.pivot", "$f")
              .add("f", "{!func}1");
      assertCounts(twins.ours, request, "color_s", "Red 2");
      assertEquals(0, twins.ours.metric("audited"), 0);
      Answer both = new Answer(twins.ours.select(request.add("facet.pivot", "type_s")));
      assertEquals(buckets("Red 2"), both.facet("color_s"));
      assertEquals(
          List.of("f", "type_s", "type_s"),
          both.at("/facet_counts/facet_pivot").findValuesAsText("field"));
      assertEquals(1, twins.ours.metric("audited"), 0);
    }
  }

  @Test
  public void aShareOfTheRequestsIsAudited() {
    try (Twins twins = audited(0.25)) {
      IntStream.range(0, 400)
          .forEach(i -> twins.ours.select(ALL.add("facet.field", "color_s")).ok());
      assertEquals(100, twins.ours.metric("audited"), 50);
    }
  }

  /** Solr applies a handler's default offset on the shards, and again when it merges. */
  @Test
  public void aDifferenceIsLoggedWithItsRequest() {
    try (Twins twins = audited(1)) {
      Params pivot =
          ALL.add("facet.pivot", "size_s").add("omitHeader", true).add("facet.exact", false);
      twins.ours.select(pivot.add("shards", shards(twins.ours))).ok();
      assertEquals(1, twins.ours.metric("audited"), 0);
      assertEquals(0, twins.ours.metric("auditDifferences"), 0);

      Params stats = pivot.set("facet.pivot", "{!stats=s}type_s").add("stats.field", "{!tag=s}n_i");
      assertEquals(
          twins.stock.select(stats.add("shards", shards(twins.stock))).json(),
          twins.ours.select(stats.add("shards", shards(twins.ours))).json());
      assertEquals(0, twins.ours.metric("auditDifferences"), 0);

      Params offset = pivot.set("facet.pivot", "{!key=shifted}size_s");
      assertEquals(
          twins.stock.request("/paged", offset.add("shards", shards(twins.stock))).json(),
          twins.ours.request("/paged", offset.add("shards", shards(twins.ours))).json());
      assertEquals(1, twins.ours.metric("auditDifferences"), 0);
      String line =
          SharedSolr.get()
              .log()
              .lines()
              .filter(text -> text.contains(DIFFERENCE))
              .reduce("", (earlier, last) -> last);
      assertTrue(line, line.contains("facet_pivot/shifted") && line.contains("facet.offset=1"));
    }
  }

  @Test
  public void aBadShareKeepsTheCoreFromLoading() {
    for (String share : List.of("1.5", "-1", "often")) {
      ConfigSet config = ConfigSet.demo().withSettings("<str name='audit'>" + share + "</str>");
      String message = SharedSolr.get().tryCreateCore("misaudited", config).errorMessage();
      assertTrue(
          message, message.contains("audit is '" + share + "'") && message.contains("0 to 1"));
    }
  }

  private static JsonNode header(Core core, Params request) {
    return core.select(request).json().at("/responseHeader/warnings");
  }
}
