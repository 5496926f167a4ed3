package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Answers the shop page's searches with a core's two search handlers. */
final class Shop {
  /** Added to each product: its text, for the search box. */
  static final String WORDS = "shop_words_t";

  private static final int TIMED_ROUNDS = 5;
  private static final List<String> HIDDEN =
      List.of(WORDS, TreeAisle.ANCESTORS, Inventory.PARENT_MARK, "_version_");

  private final Inventory inventory;
  private final String title;
  private final List<Aisle> aisles;

  /** A list of fields that is null is chosen from the documents. */
  Shop(Inventory inventory, String fields) {
    this.inventory = inventory;
    FloorPlan plan = new FloorPlan(inventory);
    title = plan.title();
    aisles = plan.aisles(fields);
  }

  ConfigSet config() {
    return inventory.config();
  }

  void index(Core core) {
    inventory.index(
        core,
        product -> {
          product.put(WORDS, words(product));
          aisles.forEach(aisle -> aisle.prepare(product));
        });
  }

  /** Ticks boxes at random, so that the page's first times are not those of the JIT compiler. */
  void warmUp(Core core, int searches) {
    ShopSearch all = new ShopSearch(inventory, aisles, new Wishes());
    JsonNode answer = accepted(core.select(all.forLapidary())).json();
    Random random = new Random(1);
    for (int i = 0; i < searches; i++) {
      Wishes wishes = new Wishes();
      wishes.words = i % 10 == 0 ? "warm up" : "";
      for (Aisle aisle : aisles) {
        List<String> choices = new ArrayList<>(all.counts(answer, aisle).keySet());
        if (!choices.isEmpty() && random.nextBoolean()) {
          wishes.ticks.put(aisle.field(), List.of(choices.get(random.nextInt(choices.size()))));
        }
      }
      search(core, wishes);
    }
  }

  /** Repeats a search after one untimed round, which fills Solr's caches for both sides. */
  Map<String, Object> times(Core core, Wishes wishes) {
    ShopSearch search = searchFor(wishes);
    Race race =
        new Race(
            1,
            TIMED_ROUNDS,
            round -> {},
            round -> accepted(core.select(search.forLapidary())),
            round -> accepted(core.stock(search.forStock())));
    return Map.of(
        "rounds", TIMED_ROUNDS, "lapidary", race.lapidaryMillis, "stock", race.stockMillis);
  }

  private ShopSearch searchFor(Wishes wishes) {
    Set<String> named = new TreeSet<>(wishes.ticks.keySet());
    named.addAll(wishes.sought.keySet());
    for (String field : named) {
      if (aisles.stream().noneMatch(aisle -> aisle.field().equals(field))) {
        throw new DemoException("This shop has no filter on " + field + ".");
      }
    }
    return new ShopSearch(inventory, aisles, wishes);
  }

  Map<String, Object> search(Core core, Wishes wishes) {
    ShopSearch search = searchFor(wishes);
    Params request = search.forLapidary();
    Params stockRequest = search.forStock();
    Response response = accepted(core.select(request));
    JsonNode answer = response.json();
    JsonNode stockAnswer = accepted(core.stock(stockRequest)).json();

    boolean same = answer.get("response").equals(stockAnswer.get("response"));
    List<Object> facets = new ArrayList<>();
    for (Aisle aisle : aisles) {
      Map<String, Long> counts = search.counts(answer, aisle);
      Map<String, Object> facet = new LinkedHashMap<>(aisle.description());
      facet.put("field", aisle.field());
      facet.put("counts", pairs(counts.entrySet()));
      facets.add(facet);
      if (aisle.hasSlider()) {
        facet.put("bounds", search.bounds(answer, aisle));
        same &= facet.get("bounds").equals(search.stockBounds(stockAnswer, aisle));
      }
      Map<String, Long> filled = new HashMap<>(counts);
      filled.values().removeIf(count -> count == 0);
      same &= filled.equals(search.stockCounts(stockAnswer, aisle));
    }
    return Map.of(
        "found", response.numFound(),
        "hits", hits(answer),
        "facets", facets,
        "lapidary", pairs(request.entries()),
        "stock", pairs(stockRequest.entries()),
        "same", same);
  }

  private List<Object> hits(JsonNode answer) {
    List<Object> hits = new ArrayList<>();
    for (JsonNode hit : answer.at("/response/docs")) {
      ObjectNode fields = hit.deepCopy();
      fields.remove(HIDDEN);
      fields.remove(List.of("id", title));
      fields.properties().removeIf(field -> sharedByAll(field.getKey()));
      hits.add(Map.of("title", hit.has(title) ? hit.get(title) : hit.get("id"), "fields", fields));
    }
    return hits;
  }

  private boolean sharedByAll(String field) {
    Survey.Usage usage = inventory.survey().fields(false).get(field);
    return usage != null && usage.distinctValues() == 1;
  }

  private static String words(ObjectNode product) {
    StringJoiner words = new StringJoiner(" ");
    for (JsonNode field : product) {
      for (JsonNode value : field.isArray() ? field : List.of(field)) {
        if (value.isTextual()) {
          words.add(value.asText());
        }
      }
    }
    return words.toString();
  }

  /** Lists, because a JavaScript object would reorder keys that are numbers. */
  private static List<Object> pairs(Collection<? extends Map.Entry<String, ?>> entries) {
    return entries.stream()
        .map(entry -> List.<Object>of(entry.getKey(), entry.getValue()))
        .collect(Collectors.toList());
  }

  private static Response accepted(Response response) {
    if (response.status() != 200) {
      throw new DemoException("Solr refused the request: " + response.errorMessage());
    }
    return response;
  }

  @Override
  public String toString() {
    return inventory.toString();
  }
}
