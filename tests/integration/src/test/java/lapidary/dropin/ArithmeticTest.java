package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Test;

/** Random functions of fields that some documents lack, and stats.facet, beside stock Solr. */
public class ArithmeticTest {
  private static final String STATS = "min=true max=true count=true missing=true sum=true";

  private final Dice dice = new Dice();
  private final List<Core> cores = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();

  @After
  public void close() {
    cores.forEach(Core::close);
  }

  @Test
  public void onOneCore() {
    compareAll(1);
  }

  @Test
  public void onShards() {
    compareAll(2);
  }

  /** Stock Solr has neither, so the judge is the same function inside one that Solr evaluates. */
  @Test
  public void inWeightsAndPivotLevels() {
    index(1);
    int answered = 0;
    Params page =
        Params.of("q", "*:*", "facet", true, "lapidary", true, "facet.missing", true)
            .and(Params.of("facet.tree", "group_s"))
            .and(Params.of("facet.pivot", "group_s,$level"));
    for (int round = 0; round < Differential.requests(150); round++) {
      String function = function(3);
      List<JsonNode> answers = new ArrayList<>();
      for (String source : List.of("if(true," + function + ",0)", function)) {
        Response answer =
            cores
                .get(0)
                .select(page.set("facet.tree.weight", source).add("level", "{!func}" + source));
        answers.add(answer.json().path(answer.status() == 200 ? "facet_counts" : "none"));
      }
      if (!answers.get(0).equals(ArithmeticTest::compareValues, answers.get(1))) {
        faults.add(function + "\n  Solr's " + answers.get(0) + "\n  ours   " + answers.get(1));
      }
      answered += answers.get(1).isMissingNode() ? 0 : 1;
    }
    Differential.assertNone(faults);
    assertTrue(answered + " answers", answered > 100);
  }

  private void compareAll(int shards) {
    index(shards);
    for (int round = 0; round < Differential.requests(150); round++) {
      String function = function(3);
      for (String name : List.of("min", "max", "sum", "avg", "countvals", "missing")) {
        String stat = "x:'" + name + "(" + function + ")'";
        compare(
            Params.of(
                "json.facet",
                dice.oneIn(2)
                    ? "{" + stat + "}"
                    : "{g:{terms:{field:group_s,sort:index,facet:{" + stat + "}}}}"));
      }
      compare(Params.of("stats", true, "stats.field", "{!func key=x " + STATS + "}" + function));
      compare(
          Params.of("stats", true, "stats.field", "{!" + STATS + "}" + field())
              .add("stats.facet", "group_s"));
    }
    Differential.assertNone(faults);
  }

  private String function(int depth) {
    String a = operand(depth - 1);
    switch (dice.below(5)) {
      case 0:
        return dice.of("abs", "sqrt", "floor", "ceil", "rint") + "(" + a + ")";
      case 1:
        return dice.of("linear(" + a + ",0.3,-2)", "recip(" + a + ",1.5,3,7)").toString();
      default:
        Object name = dice.of("sum", "sub", "mul", "div", "mod", "min", "max", "def");
        return name + "(" + a + "," + operand(depth - 1) + ")";
    }
  }

  private String operand(int depth) {
    if (depth > 0 && dice.oneIn(3)) {
      return function(depth);
    }
    return dice.oneIn(4) ? dice.of("0", "3", "-0.1", "16777217").toString() : field();
  }

  private String field() {
    return dice.of("size_i", "sales_l", "weight_f", "price_d").toString();
  }

  private void compare(Params facet) {
    String shards = cores.stream().map(Core::url).collect(Collectors.joining(","));
    Params request =
        facet.add("q", dice.of("*:*", "size_i:[0 TO 9]", "id:d1*")).add("debug", "timing");
    request = cores.size() == 1 ? request : request.add("shards", shards);
    Response ours = cores.get(0).select(request.add("lapidary", true));
    Response stock = cores.get(0).stock(request);
    assertEquals(request.toString(), stock.status(), ours.status());
    if (stock.status() != 200) {
      return;
    }
    List<String> isNative = ours.json().path("debug").findValuesAsText("native");
    assertFalse(
        request + " " + ours.json().at("/debug/lapidary"),
        cores.size() == 1 && !isNative.equals(List.of("true")));
    for (String section : List.of("facets", "stats")) {
      JsonNode expected = stock.json().path(section);
      JsonNode actual = ours.json().path(section);
      // Solr's coordinator keeps a NaN as the least or greatest only if that shard replies first.
      if (cores.size() > 1 && expected.at("/stats_fields/x/sum").asText().equals("NaN")) {
        for (JsonNode stats : List.of(expected, actual)) {
          ((ObjectNode) stats.requiredAt("/stats_fields/x")).remove(List.of("min", "max"));
        }
      }
      if (!expected.equals(ArithmeticTest::compareValues, actual)) {
        faults.add(request + "\n  stock " + expected + "\n  ours  " + actual);
      }
    }
  }

  /** Sums are added in another order. A float's last digit is far above this bound. */
  private static int compareValues(JsonNode expected, JsonNode actual) {
    double bound = 1e-10 * Math.max(1, Math.abs(expected.asDouble()));
    boolean areClose =
        expected.isDouble()
            && actual.isDouble()
            && Math.abs(expected.asDouble() - actual.asDouble()) <= bound;
    return areClose || expected.equals(actual) ? 0 : 1;
  }

  private void index(int shards) {
    for (int shard = 0; shard < shards; shard++) {
      cores.add(SharedSolr.newCore(ConfigSet.demo().withoutMerges()));
    }
    for (int segment = 0; segment < 4; segment++) {
      List<Object> batch = new ArrayList<>();
      for (int number = 0; number < 120; number++) {
        Map<String, Object> document = new HashMap<>();

        document.put("id", "d" + number + "s" + segment);
        document.put("group_s", "g" + dice.below(5));
        if (!dice.oneIn(6)) {
          document.put("size_i", dice.below(40) - 10);
        }
        if (!dice.oneIn(4)) {
          document.put("sales_l", dice.oneIn(9) ? 16_777_217L + number : dice.below(1_000));
        }
        if (segment != 2 && !dice.oneIn(3)) {
          document.put("weight_f", dice.below(500) / 7f);
        }
        document.put("price_d", (dice.below(10_000) - 1_000) / 100.0);
        batch.add(document);
      }
      cores.get(segment % shards).add(batch).commit();
    }
  }
}
