package lapidary.frontends;

import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/**
 * Over random shapes of query: a child facet's count is the number of hits after ticking its value,
 * and no facet, sort or transformer changes which products are found.
 */
public class PromiseTest {
  private static final String PARENT = "{!parent which=type_s:product";
  private static final List<String> COLORS = List.of("red", "blue", "green", "black");
  private static final List<String> WORDS = List.of("coat", "wool", "trail", "light");
  private static final int ALL = 1000;
  private static final ConfigSet CONFIG =
      ConfigSet.demo()
          .withoutMerges()
          .withSchema(
              "<fieldType name='vector' class='solr.DenseVectorField' vectorDimension='2'"
                  + " similarityFunction='euclidean'/>"
                  + "<field name='own' type='vector' stored='false'/>"
                  + "<field name='ofSku' type='vector' stored='false'/>")
          .withElevatorAndSpellcheck("name_t")
          .withSelect("<arr name='last-components'><str>elevator</str></arr>");

  private final Dice dice = new Dice();
  private final List<String> faults = new ArrayList<>();
  private Shards shop;
  private int nextId;
  private int countsAboveZero;

  @Test
  public void onOneCore() {
    check(1, Differential.requests(250));
  }

  @Test
  public void acrossShards() {
    check(2, Differential.requests(50));
  }

  private void check(int shards, int requests) {
    try (Shards cores =
        new Shards(
            Stream.generate(() -> SharedSolr.newCore(CONFIG)).limit(shards).toArray(Core[]::new))) {
      shop = cores;
      for (int size : List.of(50, 15)) {
        shop.add(Stream.generate(this::product).limit(size).collect(Collectors.toList()));
      }
      shop.delete("_root_:(p7 p52)");
      for (int left = requests; left > 0; left--) {
        checkOneShape();
      }
    }
    Differential.assertNone(faults);
    assertTrue(countsAboveZero + " counts above zero", countsAboveZero > 2 * requests);
  }

  private void checkOneShape() {
    int neighbours = dice.oneIn(2) ? ALL : 6;
    Params search =
        query(neighbours)
            .and(Params.of("rows", ALL, "fl", "id", "child.facet.which", "type_s:product"));
    search =
        dice.oneIn(2)
            ? search.add("child.fq", "{!tag=s}size_i:[0 TO " + dice.below(4) + "]")
            : search;
    search = dice.oneIn(4) ? search.add("fq", "-name_t:" + dice.among(WORDS)) : search;
    search =
        dice.oneIn(4)
            ? search.add("elevateIds", "p" + dice.below(50) + ",p" + dice.below(50))
            : search;
    Params whole = dice.oneIn(5) ? search.add("fq", "{!collapse field=work_s max=rank_i}") : search;

    // A ticked value is lifted from its own facet, so the counts are those without it.
    boolean isLifted = dice.oneIn(3);
    Params page = isLifted ? whole.add("child.fq", "{!tag=c}color_s:" + dice.among(COLORS)) : whole;
    Params faceted = page.add("child.facet.field", "{!ex=c}color_s");
    Response answer = shop.request("/select", faceted.and(extras(page)));
    expect(ids(answer).equals(ids(shop.request("/select", page))), answer, "has other hits alone");

    Set<String> unticked = ids(shop.request("/select", whole));
    for (String color : COLORS) {
      long count = answer.facetField("color_s").getOrDefault(color, 0L);
      Set<String> ticked = ids(shop.request("/select", search.add("child.fq", "color_s:" + color)));
      // A filter comes before a collapse or a few neighbours are chosen, and so brings in others.
      if (neighbours < ALL && search.toString().contains("{!knn")) {
        expect(isLifted || count <= ticked.size(), answer, color + " has only " + ticked);
      } else {
        if (whole != search) {
          ticked.retainAll(unticked);
        }
        expect(count == ticked.size(), answer, color + " has " + ticked);
      }
      countsAboveZero += count > 0 ? 1 : 0;
    }
  }

  private Params query(int neighbours) {
    String word = dice.among(WORDS);
    String join = PARENT + " score=" + dice.of("none", "max") + " v=$skus}";
    String point = " topK=" + neighbours + "}[" + dice.below(100) + "," + dice.below(100) + "]";
    Params parts =
        Params.of("skus", "code_t:" + dice.among(WORDS), "join", join, "title", "name_t:" + word)
            .add("other", PARENT + " score=max v=size_i:1}");
    return parts.and(
        dice.among(
            List.of(
                Params.of("q", "type_s:product"),
                Params.of("q", "{!v=$join}"),
                Params.of("q", "name_t:" + word + " OR " + join),
                Params.of("q", "{!bool should=$title should=$join}"),
                Params.of("q", "{!bool should=$join should=$other}"),
                Params.of("q", "{!bool must=$join should=$other should=$title}"),
                Params.of("q", "{!bool must=$title must=$join}"),
                Params.of("q", "{!bool must=$title must_not=$join}"),
                Params.of(
                    "q",
                    "{!bool filter=type_s:product must=$either}",
                    "either",
                    "{!bool should=$title should=$join}"),
                Params.of("q", "{!boost b=sum(1,rank_i) v=$join}"),
                Params.of("q", word, "defType", "edismax", "qf", "name_t", "bq", join),
                Params.of("q", "name_t:" + word, "fq", join),
                Params.of("q", "{!knn f=own" + point),
                Params.of("q", PARENT + " score=max v=$near}", "near", "{!knn f=ofSku" + point))));
  }

  /** What a page may add without changing its hits. Some of it refers to the child filters. */
  private Params extras(Params page) {
    List<Params> extras =
        new ArrayList<>(
            List.of(
                Params.of("facet", true, "facet.field", "work_s"),
                Params.of("child.facet.pivot", "color_s,size_i"),
                Params.of("child.stats.field", "size_i"),
                Params.of("json.facet", "{w:{type:terms,field:work_s}}")));
    if (page.toString().contains("child.fq")) {
      extras.addAll(
          List.of(
              Params.of("fl", "[child parentFilter=type_s:product childFilter=$child.fq]"),
              Params.of("facet", true, "facet.query", PARENT + " filters=$child.fq}"),
              Params.of(
                  "sort",
                  "query($cheap) desc",
                  "cheap",
                  PARENT + " filters=$child.fq}type_s:sku")));
    }
    return extras.stream().filter(extra -> dice.oneIn(3)).reduce(Params.of(), Params::and);
  }

  private Map<String, Object> product() {
    int number = nextId++;
    List<Object> skus = new ArrayList<>();
    for (int left = dice.below(4); left > 0; left--) {
      Map<String, Object> sku =
          new HashMap<>(
              Map.of(
                  "color_s",
                  dice.among(COLORS),
                  "size_i",
                  dice.below(5),
                  "code_t",
                  dice.among(WORDS),
                  "ofSku",
                  point()));
      sku.keySet().removeIf(field -> dice.oneIn(9));
      sku.putAll(Map.of("id", "p" + number + "-" + left, "type_s", "sku"));
      skus.add(sku);
    }
    return Map.of(
        "id",
        "p" + number,
        "type_s",
        "product",
        "work_s",
        "w" + number / 3,
        "rank_i",
        number * 37 % 101,
        "name_t",
        dice.among(WORDS) + " " + dice.among(WORDS),
        "own",
        point(),
        "_childDocuments_",
        skus);
  }

  private List<Double> point() {
    return List.of(dice.below(100_000) / 1000.0, dice.below(100_000) / 1000.0);
  }

  private static Set<String> ids(Response answer) {
    Set<String> ids = new TreeSet<>();
    answer.json().requiredAt("/response/docs").forEach(hit -> ids.add(hit.required("id").asText()));
    return ids;
  }

  private void expect(boolean holds, Response answer, String otherwise) {
    if (!holds) {
      faults.add(answer.toString().replaceAll("\\s+", " ") + "\n  but " + otherwise);
    }
  }
}
