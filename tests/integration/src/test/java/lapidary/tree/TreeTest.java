package lapidary.tree;

import static lapidary.tree.Trees.ALL;
import static lapidary.tree.Trees.docs;
import static lapidary.tree.Trees.outline;
import static lapidary.tree.Trees.tree;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.DataSet;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import lapidary.testing.Shop;
import org.junit.Test;

/** Small trees whose answers can be worked out by eye. */
public class TreeTest {
  private final Shop shop = Shop.withMerges();

  @Test
  public void rootIsNotAPrefixOfText() {
    shop.add(docs("Toys/Car/Red", "Toys/Cards/Poker"));
    assertTree("1 {Red 1}", ALL.add("facet.tree.root", "Toys/Car"));
    assertTree("0", ALL.add("facet.tree.root", "Toys/Ca"));
    assertEquals(List.of("d0"), hits("Toys/Car"));
  }

  @Test
  public void countsADocumentOncePerNodeAndLimitsEachNode() {
    shop.add(docs("A/x,A/y", "A/x", "B/z"));
    Params request = ALL.add("facet.tree.depth", 2).add("facet.limit", 2);
    assertTree("3 {A 2 {x 2, y 1}, B 1 {z 1}}", request);
  }

  @Test
  public void spellsEachPathOneWay() {
    shop.add(docs("/Audio/CD\\/DVD/", " Audio // CD\\/DVD ", "Audio"));
    assertEquals(
        Json.parse(
            "{'count':3,'children':[{'value':'Audio','path':'Audio','count':3,'children':"
                + "[{'value':'CD/DVD','path':'Audio/CD\\\\/DVD','count':2}]}]}"),
        tree(shop.core().select(ALL.add("facet.tree.depth", -1))));
  }

  @Test
  public void everyPathLeadsBackToItsNodeWhateverTheSeparator() {
    Map<String, String> values =
        Map.of("::", "a: ::b", " > ", "a\\ >  > b > c >\\ > d", "aba", "ab abac", "  ", "a b  c");
    values.forEach(
        (separator, value) -> {
          shop.add(docs(value));
          Params request = ALL.add("facet.tree.depth", -1).add("facet.tree.separator", separator);
          List<String> paths = tree(shop.core().select(request)).findValuesAsText("path");
          assertEquals(TreeModel.split(value, separator).size(), paths.size());
          paths.forEach(path -> assertDrillsDown(path, separator));
        });
  }

  @Test
  public void aBackslashMayBeTheSeparatorAndThenEscapesNothing() {
    shop.add(docs("Men\\Shoes/Boots\\", "Men\\\\Hats", "Kids"));
    Params request = ALL.add("facet.tree.depth", -1).add("facet.tree.separator", "\\");
    assertTree("3 {Men 2 {Hats 1, Shoes/Boots 1}, Kids 1}", request);
    assertEquals(
        List.of("Men", "Men\\Hats", "Men\\Shoes/Boots", "Kids"),
        tree(shop.core().select(request)).findValuesAsText("path"));
    assertDrillsDown("Men\\Shoes/Boots", "\\");
  }

  @Test
  public void readsTheHierarchiesThatFrontEndsIndex() {
    shop.add(docs("0/a/,1/a/b/,2/a/b/c/", "0-a/,1-a/2024/", "10→x/y", "7", "plain/z", "0/2024/"));
    Params request = ALL.add("facet.tree.depth", -1).add("facet.tree.depthPrefix", true);
    assertTree("5 {a 2 {2024 1, b 1 {c 1}}, 2024 1, plain 1 {z 1}, x 1 {y 1}}", request);
    assertTree("6 {0 2, 0-a 1, 1 1, 1-a 1, 10→x 1, 2 1, 7 1, plain 1}", ALL);
    for (JsonNode node : tree(shop.core().select(request)).findParents("path")) {
      assertCountsAreHits("path_ss depthPrefix=true", node);
    }
    // A delete runs without the engine.
    shop.core()
        .deleteByQuery("{!tree f=path_ss depthPrefix=true}x/y")
        .deleteByQuery("{!tree f=path_ss depthPrefix=true}2024")
        .commit();
    assertTree("3 {a 2}", request.set("facet.tree.depth", 1).add("facet.limit", 1));
  }

  @Test
  public void containsShowsTheMatchesAndTheWayToThem() {
    shop.add(
        docs("Audio/Portable/Radio", "Audio/Cables", "Toys/Radio cars/Red", "Garden", "Garden"));
    Params request = ALL.add("facet.tree.depth", -1).add("facet.tree.contains", "Radio");
    assertTree("5 {Audio 2 {Portable 1 {Radio 1}}, Toys 1 {Radio cars 1}}", request);
    assertTree("5 {Audio 2}", request.set("facet.tree.depth", 1).add("facet.limit", 1));
    assertTree("4 {Toys 1 {Radio cars 1}}", request.add("fq", "-id:d0"));
    assertTree("5", request.set("facet.tree.contains", "GARD"));
    assertTree(
        "5 {Garden 2}",
        request.set("facet.tree.contains", "GARD").add("facet.tree.contains.ignoreCase", true));
  }

  @Test
  public void emptyPathsCountNowhereAndATrailingBackslashIsText() {
    shop.add(docs("", "/", " / ", "a\\", "/,b"));
    assertTree("2 {a\\ 1, b 1}", ALL.add("facet.tree.depth", -1));
    assertEquals(List.of("d3"), hits("a\\"));
    assertEquals(List.of("d3"), hits("a\\\\"));
    assertEquals(List.of("d3", "d4"), hits("/"));
    assertEquals(List.of("d3", "d4"), hits(""));
  }

  @Test
  public void servesAPathThousandsOfLevelsDeep() {
    String deep = "n/".repeat(10_000);
    shop.add(docs(deep + "x/y", deep + "z", "n"));
    assertTree("3 {n 3 {n 2}}", ALL.add("facet.tree.depth", 2));
    assertTree("2 {x 1 {y 1}, z 1}", ALL.add("facet.tree.root", deep).add("facet.tree.depth", -1));
    assertEquals(List.of("d0"), hits(deep + "x"));
    assertEquals(
        64, tree(shop.core().select(ALL.add("facet.tree.depth", 64))).findValues("path").size());
    shop.assertRefuses(ALL.add("facet.tree.depth", -1), "maxDepth", "64");
    shop.assertRefuses(ALL.add("facet.tree.depth", 65), "maxDepth");
  }

  @Test
  public void excludesItsOwnDrillDown() {
    shop.add(docs("A/x", "A/y", "B"));
    Params request = ALL.add("fq", "{!tree f=path_ss tag=t}A");
    assertTree("2 {A 2}", request);
    assertTree("3 {A 2, B 1}", request.set("facet.tree", "{!ex=t}path_ss"));
  }

  @Test
  public void drillsDownWhereverAQueryGoes() {
    shop.add(docs("A/x", "A/y", "B", "A/z"));
    shop.deleteOnly("d3");
    Map<String, Long> hits =
        Map.of(
            "{!tree f=path_ss}A", 2L,
            "{!tree f=path_ss cache=false}A", 2L,
            "*:* -{!tree f=path_ss v=A}", 1L,
            "id:d2 OR {!tree f=path_ss v=A/x}", 2L);
    hits.forEach(
        (query, count) -> {
          for (Params request : List.of(Params.of("q", query), ALL.add("fq", query))) {
            assertEquals(request.toString(), count, (Long) shop.core().select(request).numFound());
          }
        });
  }

  @Test
  public void scalesASampleAndDrawsItTheSameEachTime() {
    shop.add(
        docs(
            IntStream.range(0, 2_000)
                .mapToObj(i -> i % 4 == 0 ? "A" : "B")
                .toArray(String[]::new)));
    Params request = ALL.add("facet.tree.sample", 500).add("facet.tree.weight", "2");
    JsonNode tree = tree(shop.core().select(request));
    assertTrue(tree.path("estimated").booleanValue());
    assertEquals(2_000, tree.get("count").intValue());
    assertEquals(4_000, tree.get("weight").doubleValue(), 0);
    // Four standard deviations of a random sample of this size.
    assertEquals(1_500, tree.at("/children/0/count").intValue(), 155);
    assertEquals(tree, tree(shop.core().select(request)));
    Params whole = request.set("facet.tree.sample", 2_000);
    assertTree("2000 {B 1500, A 500}", whole);
    assertFalse(tree(shop.core().select(whole)).has("estimated"));
  }

  @Test
  public void countsAllHitsWhereASampleWouldSaveNoTime() {
    shop.add(
        docs(IntStream.range(0, 2_000).mapToObj(i -> i == 7 ? "A" : "B").toArray(String[]::new)));
    JsonNode large = tree(shop.core().select(ALL.add("facet.tree.sample", 700)));
    assertTrue(large.path("estimated").booleanValue());
    assertEquals(1, large.at("/children/1/count").intValue());
    JsonNode small = tree(shop.core().select(ALL.add("facet.tree.sample", 5)));
    assertEquals(small.toString(), 0, small.at("/children/0/count").intValue() % 400);
  }

  @Test
  public void refusesBadRequestsWithTheCause() {
    shop.add(docs("A"));
    shop.assertRefuses(ALL.set("facet.tree", "size_i"), "size_i", "string field", "type int");
    shop.assertRefuses(ALL.add("fq", "{!tree f=size_i}1"), "size_i", "string field");
    shop.assertRefuses(ALL.set("facet.tree", "absent"), "absent");
    shop.assertRefuses(ALL.add("fq", "{!tree}A"), "f=FIELD");
    shop.assertRefuses(ALL.add("facet.sort", "weight"), "facet.tree.weight");
    for (String bad : List.of("separator=", "depth=-2", "sample=0", "weight=no(")) {
      String[] option = bad.split("=", -1);
      shop.assertRefuses(ALL.add("facet.tree." + option[0], option[1]), option[0]);
    }
  }

  @Test
  public void givesTheKnownAnswersOnTheTateCollection() {
    DataSet.artworks().forEach(this::assertCountsArtworks);
  }

  private void assertCountsArtworks(DataSet data) {
    String field = "subject_path_ss";
    shop.core()
        .deleteByQuery("*:*")
        .add(
            data.lines().stream()
                .map(line -> ((ObjectNode) Json.parse(line)).retain("id", field))
                .collect(Collectors.toList()))
        .commit();
    Map<String, Integer> expected =
        data.top(
            3,
            work -> {
              List<String> tops = new ArrayList<>();
              work.path(field).forEach(path -> tops.add(path.asText().split("/")[0]));
              return tops;
            });
    Params request = ALL.set("facet.tree", field).add("facet.limit", 3);
    String top = outline(shop.core().select(request));
    assertEquals(expected.toString().replace('=', ' '), top.replaceAll("^\\d+ ", ""));
    if (data.isPublic) {
      assertEquals("{nature=36477, architecture=29788, places=23842}", expected.toString());
    }
    for (JsonNode node :
        tree(shop.core().select(request.add("facet.tree.depth", -1))).findParents("path")) {
      assertCountsAreHits(field, node);
    }
  }

  private void assertCountsAreHits(String field, JsonNode node) {
    Params filtered = Params.of("q", "{!tree f=" + field + "}" + node.get("path").asText());
    assertEquals(node.get("count").longValue(), shop.core().select(filtered).numFound());
    node.path("children").forEach(child -> assertCountsAreHits(field, child));
  }

  private void assertDrillsDown(String path, String separator) {
    Params request = Params.of("q", "{!tree f=path_ss separator=$s}" + path, "s", separator);
    assertEquals(request.toString(), 1, shop.core().select(request).numFound());
  }

  private void assertTree(String expected, Params request) {
    assertEquals(expected, outline(shop.core().select(request)));
  }

  private List<String> hits(String path) {
    return shop.select(Params.of("q", "*:*", "fq", "{!tree f=path_ss}" + path)).ids();
  }

  @Test
  public void otherFacetsKeepTheirOrderWhereATreeGoesByWeight() {
    try (Core own = SharedSolr.newCore(ConfigSet.demo())) {
      own.updateJson("[{id:'1',v_s:'a',n_i:9},{id:'2',v_s:'b',n_i:1},{id:'3',v_s:'b',n_i:1}]")
          .commit();
      Params request =
          Params.of("q", "*:*", "facet", true, "facet.field", "v_s", "facet.pivot", "v_s")
              .and(
                  Params.of(
                      "facet.tree", "v_s", "facet.tree.weight", "n_i", "facet.sort", "weight"));
      for (Params way :
          List.of(
              Params.of(),
              Params.of("lapidary", false),
              Params.of("shards", own.url()),
              Params.of("shards", own.url(), "facet.exact", false))) {
        Response answer = own.select(request.and(way));
        assertEquals(way.toString(), "{b=2, a=1}", answer.facetField("v_s").toString());
        JsonNode counts = answer.json().required("facet_counts");
        assertEquals(List.of("b", "a"), counts.required("facet_pivot").findValuesAsText("value"));
        assertEquals(List.of("a", "b"), counts.required("facet_trees").findValuesAsText("value"));
      }
    }
  }
}
