package lapidary.frontends;

import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import lapidary.dropin.Dice;
import lapidary.dropin.FieldFacetRequests;
import lapidary.dropin.GroupedRequests;
import lapidary.dropin.JsonFacetRequests;
import lapidary.dropin.RangeRequests;
import lapidary.dropin.Request;
import lapidary.dropin.Transcript;
import lapidary.dropin.Vocabulary;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.pivot.PivotRequests;
import org.apache.solr.common.util.NamedList;

/** Sends random pages to Lapidary and to a Solr without it, and gathers all that differs. */
public final class Differential {
  private static final List<String> HANDLERS =
      List.of("/select", "/full", "/catalog", "/library", "/byField", "/byJoin");
  private static final String JAVABIN = "javabin";
  private static final String PIVOTS = "/facet_counts/facet_pivot";
  private static final String FIELDS = "/facet_counts/facet_fields";
  private static final int FAULTS_SHOWN = 15;

  /** Solr's coordinator lists some things in the order in which its shards answer. */
  private static final int TRIES_ACROSS_SHARDS = 8;

  private final Dice dice;
  private final boolean isSharded;
  private final BiFunction<String, Params, Response> ours;
  private final BiFunction<String, Params, Response> stock;
  private final List<Supplier<Request>> generators;
  private final List<String> faults = new ArrayList<>();
  private final Map<String, Integer> passedOn = new TreeMap<>();
  private BiFunction<String, Params, Response> oneCore;
  private int wrongInSolr;
  private int requests;
  private int errors;
  private int whollyNative;
  private int nativeFacets;
  private int duringSearch;

  /** Each side takes a handler and a request. */
  public Differential(
      Dice dice,
      boolean isSharded,
      BiFunction<String, Params, Response> ours,
      BiFunction<String, Params, Response> stock) {
    this.dice = dice;
    this.isSharded = isSharded;
    // Solr's refinement forgets group.truncate where it rides on the request for the hits' fields.
    // Asked again for a shard's sake, it has a request of its own, and so is right.
    this.ours =
        (handler, request) ->
            (isSharded && request.toString().contains("group.truncate=true") ? loosely(ours) : ours)
                .apply(handler, request);
    this.stock = stock;
    generators = generators(dice, new Searches(isSharded), isSharded);
  }

  /** Has a side ask for no more than Solr's coordinator gives. */
  public static BiFunction<String, Params, Response> loosely(
      BiFunction<String, Params, Response> side) {
    return (handler, request) ->
        side.apply(
            handler,
            request.toString().contains("facet.exact=")
                ? request
                : request.add("facet.exact", false));
  }

  /** Names a stock core with all the documents, which decides where merged pivots differ. */
  public Differential judgedBy(Core whole) {
    oneCore = whole::request;
    return this;
  }

  /** The length of a run, which {@code -Ptests.requests} overrides. */
  public static int requests(int usual) {
    return Integer.getInteger("tests.requests", usual);
  }

  /** Shards' sums are added in the order of their arrival, which only small numbers forgive. */
  static List<Supplier<Request>> generators(Dice dice, Vocabulary vocabulary, boolean isSharded) {
    List<String> measures = new ArrayList<>(List.of("size_i", "year", "codes", "div(size_i,4)"));
    measures.addAll(
        isSharded
            ? List.of()
            : List.of(
                "DatePointFieldOneDocValues",
                "TrieDoubleFieldManyUninverted",
                "TrieDateFieldOneUninverted"));
    PivotRequests pivots =
        new PivotRequests(
            dice,
            vocabulary,
            measures,
            List.of(
                PivotRequests.range("size_i", 2, 30, 9),
                PivotRequests.range("year", 190, 1960, 600)));
    Supplier<Request> fields = new FieldFacetRequests(dice, vocabulary, isSharded ? 2 : 1);
    Supplier<Request> json = new JsonFacetRequests(dice, vocabulary, 2).acrossShards(isSharded);
    return List.of(
        fields,
        fields,
        json,
        json,
        new RangeRequests(dice, vocabulary),
        new GroupedRequests(dice, vocabulary, isSharded ? 2 : 1, List.of("work_s")),
        () -> pivots.pivots(isSharded),
        pivots::statistics);
  }

  public void run(int count) {
    for (int left = count; left > 0; left--) {
      String handler = dice.among(HANDLERS);
      Request request = dice.among(generators).get();
      try {
        compare(handler, request);
      } catch (AssertionError | RuntimeException e) {
        faults.add(handler + "?" + request.params + "\n  " + e);
      }
    }
  }

  private void compare(String handler, Request request) {
    requests++;
    String format = requests % 8 == 0 ? "json" : requests % 8 == 4 ? "xml" : null;
    Response expected = stock.apply(handler, written(request.forStock(), JAVABIN));
    Response debugged =
        ours.apply(handler, written(request.params, JAVABIN).add("debug", "timing"));
    if (Transcript.breaksOff(expected)) {
      errors++;
      if (debugged.status() != expected.status() && debugged.status() != 200) {
        faults.add(handler + "?" + request.params + "\n  gives " + debugged.status());
      }
      return;
    }
    tally(debugged);
    // Solr's debug output fails on some requests that are fine without it.
    boolean agrees =
        expected.status() == debugged.status()
            && differenceInJavabin(expected, debugged, List.of()) == null;
    String difference = agrees ? null : differenceOf(handler, request, JAVABIN, List.of());
    boolean differs = difference != null;
    List<String> spoilt = List.of();
    if (differs && difference.contains(FIELDS) && isFieldSpoiltByAPivot(handler, request.params)) {
      wrongInSolr++;
      spoilt = List.of(FIELDS);
      difference = differenceOf(handler, request, JAVABIN, spoilt);
    }
    if (difference != null && oneCore != null && isSolrsMergeWrong(handler, request.params)) {
      wrongInSolr++;
      difference = differenceBesideSolrsPivots(handler, request, spoilt);
    } else if (!differs && format != null) {
      difference = differenceOf(handler, request, format, List.of());
    }
    if (difference != null && !(expected.status() == 500 && isSolrsNextError(handler, request))) {
      faults.add(handler + "?" + request.params + "\n  " + difference);
    }
  }

  /**
   * Lapidary gets past a JSON facet on which Solr trips over a bug of its own. Any error that it
   * then gives must be Solr's for the rest of the request: for no JSON facet, or for one alone.
   */
  private boolean isSolrsNextError(String handler, Request request) {
    Response actual = ours.apply(handler, written(request.params, JAVABIN));
    Params whole = written(request.forStock(), JAVABIN);
    List<Params> rests = new ArrayList<>();
    for (Map.Entry<String, String> param : whole.entries()) {
      if (param.getKey().equals("json.facet") && actual.status() != 200) {
        rests.add(whole.set("json.facet"));
        Json.parse(param.getValue())
            .properties()
            .forEach(facet -> rests.add(whole.set("json.facet", Json.write(Map.ofEntries(facet)))));
      }
    }
    return rests.stream()
        .anyMatch(
            rest ->
                new Transcript(actual).differenceFrom(new Transcript(stock.apply(handler, rest)))
                    == null);
  }

  /**
   * Solr's coordinator gives some pivots incomplete counts, or other buckets than one core does.
   */
  private boolean isSolrsMergeWrong(String handler, Params request) {
    return hasOwnHitsOnEachShard(request)
        || !pivots(stock, handler, request).equals(pivots(oneCore, handler, request));
  }

  /**
   * Each shard has its own nearest neighbours, and its own group of the documents without a key.
   */
  static boolean hasOwnHitsOnEachShard(Params request) {
    return request.toString().matches("(?s).*(!knn|group.truncate=true).*");
  }

  /** Solr's coordinator gives a field facet the shards' limit of a pivot on the same field. */
  private boolean isFieldSpoiltByAPivot(String handler, Params request) {
    Response alone = stock.apply(handler, written(request.set("facet.pivot", "acl_s"), JAVABIN));
    Response actual = ours.apply(handler, written(request, JAVABIN));
    return isSharded
        && new Transcript(alone).extract(FIELDS).equals(new Transcript(actual).extract(FIELDS));
  }

  /** Then all else must be Solr's, and each exact pivot that Lapidary merges must be one core's. */
  private String differenceBesideSolrsPivots(String handler, Request request, List<String> spoilt) {
    List<String> ignored = new ArrayList<>(spoilt);
    ignored.add(PIVOTS);
    String difference = differenceOf(handler, request, JAVABIN, ignored);
    if (difference != null || hasOwnHitsOnEachShard(request.params)) {
      return difference;
    }
    for (Map.Entry<String, String> param : request.params.entries()) {
      Params single = request.params.set("facet.pivot", param.getValue());
      if (param.getKey().equals("facet.pivot")
          && isMergedNatively(handler, single)
          && !pivots(ours, handler, single.set("facet.exact", true))
              .equals(pivots(oneCore, handler, single))) {
        return "the exact pivot " + param.getValue() + " is not that of one core";
      }
    }
    return null;
  }

  private boolean isMergedNatively(String handler, Params request) {
    return new Transcript(ours.apply(handler, written(request, JAVABIN).add("debug", "timing")))
        .facetReports().stream()
            .anyMatch(
                report ->
                    "facet.pivot".equals(report.get("type"))
                        && "merge".equals(report.get("kernel")));
  }

  private static List<String> pivots(
      BiFunction<String, Params, Response> side, String handler, Params request) {
    return new Transcript(side.apply(handler, written(request, JAVABIN))).extract(PIVOTS);
  }

  private String differenceOf(
      String handler, Request request, String format, List<String> ignored) {
    List<Response> expected = new ArrayList<>();
    String difference = null;
    for (int tries = 0; tries < (isSharded ? TRIES_ACROSS_SHARDS : 1); tries++) {
      expected.add(stock.apply(handler, written(request.forStock(), format)));
      Response actual = ours.apply(handler, written(request.params, format));
      for (Response candidate : expected) {
        difference =
            format.equals(JAVABIN)
                ? differenceInJavabin(candidate, actual, ignored)
                : differenceInText(candidate, actual, format);
        if (difference == null) {
          return null;
        }
      }
    }
    return difference;
  }

  /** Expanded groups come in no fixed order, so text is compared without them. */
  private static Params written(Params request, String format) {
    return (format.equals(JAVABIN) ? request : request.set("omitHeader", true).set("expand"))
        .add("wt", format);
  }

  /**
   * Where Solr trips over a bug of its own, Lapidary may let it fail alike, or go on: to an answer,
   * or to a later facet's undefined field.
   */
  private static String differenceInJavabin(
      Response expected, Response actual, List<String> ignored) {
    if (expected.status() == 500
        && (actual.status() == 200
            || (actual.status() == 400
                && actual.text().contains("undefined field: \"undefined\"")))) {
      return null;
    }
    Transcript theirs = new Transcript(expected);
    Transcript mine = new Transcript(actual);
    ignored.forEach(path -> List.of(theirs, mine).forEach(transcript -> transcript.extract(path)));
    String difference = mine.differenceFrom(theirs);
    if (difference == null
        && actual.status() == 200
        && isReadBySolrj(theirs)
        && !isReadBySolrj(mine)) {
      return "SolrJ cannot read it";
    }
    return difference;
  }

  private static boolean isReadBySolrj(Transcript response) {
    try {
      response.readWithSolrj();
      return true;
    } catch (RuntimeException e) {
      return false;
    }
  }

  private static String differenceInText(Response expected, Response actual, String format) {
    int at = Arrays.mismatch(expected.text().toCharArray(), actual.text().toCharArray());
    return expected.status() != 200 || at < 0
        ? null
        : "differs in " + format + ": " + around(expected, at) + "\n  and " + around(actual, at);
  }

  private static String around(Response response, int at) {
    String text = response.text();
    return text.substring(Math.max(0, at - 200), Math.min(text.length(), at + 200));
  }

  private void tally(Response debugged) {
    if (debugged.status() != 200) {
      errors++;
      return;
    }
    Transcript transcript = new Transcript(debugged);

    List<NamedList<?>> reports = transcript.facetReports();
    int counted = 0;
    for (NamedList<?> report : reports) {
      if (Boolean.TRUE.equals(report.get("native"))) {
        counted++;
        duringSearch += Boolean.TRUE.equals(report.get("duringSearch")) ? 1 : 0;
      } else {
        passedOn.merge(
            ((String) report.get("reason"))
                .replaceAll("(?s)^(\\S+) is '.*", "a bad value")
                .replaceAll("(?s)'.*'.*|http\\S+|(?<!\\w)-?\\d+", "…"),
            1,
            Integer::sum);
      }
    }
    nativeFacets += counted;
    whollyNative += counted > 0 && counted == reports.size() ? 1 : 0;
  }

  /**
   * Fails on any difference, and also if too little was counted natively for agreement to mean
   * much.
   */
  public void assertAgreed(double leastNativeShare) {
    int facets = nativeFacets + passedOn.values().stream().mapToInt(Integer::intValue).sum();
    String summary =
        String.format(
            "%d requests, of which %d are errors and %d wholly native; %d of %d facets native, %d"
                + " during the search;  passed on: %s",
            requests, errors, whollyNative, nativeFacets, facets, duringSearch, passedOn);
    System.out.println(
        summary + (oneCore == null ? "" : "; " + wrongInSolr + " merged wrongly by Solr"));
    assertNone(faults);
    assertTrue(
        summary,
        errors <= requests / 3
            && nativeFacets >= leastNativeShare * facets
            && (isSharded || duringSearch > nativeFacets / 50)
            && facets > requests / 2);
  }

  static void assertNone(List<String> faults) {
    String shortest =
        faults.stream()
            .sorted(Comparator.comparingInt(String::length))
            .limit(FAULTS_SHOWN)
            .collect(Collectors.joining("\n"));
    assertTrue(faults.size() + " faults:\n" + shortest, faults.isEmpty());
  }
}
