package lapidary.dropin;

import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import org.apache.solr.common.util.NamedList;

/** Sends requests to Lapidary and to stock Solr, and gathers all that differs. */
public final class Differential {
  private static final String JAVABIN = "javabin";
  private static final String HITS = "/response ";
  private static final String PIVOTS = "/facet_counts/facet_pivot";
  private static final String FIELDS = "/facet_counts/facet_fields";
  private static final int FAULTS_SHOWN = 15;

  /** Solr's coordinator lists some things in the order in which its shards answer. */
  private static final int TRIES_ACROSS_SHARDS = 8;

  private final boolean isSharded;
  private final BiFunction<String, Params, Response> ours;
  private final BiFunction<String, Params, Response> stock;

  private final List<String> faults = new ArrayList<>();
  private final Map<String, Integer> fallbacks = new TreeMap<>();
  private BiFunction<String, Params, Response> oneCore;

  /** The only reasons for which a facet of a plain request may fall back. Null for any. */
  private Set<String> oddities;

  private int oddFallbacks;
  private int cacheHits;
  private int wrongInSolr;
  private int requests;
  private int errors;
  private int whollyNative;
  private int nativeFacets;

  /** Each side takes a handler and a request. */
  public Differential(
      boolean isSharded,
      BiFunction<String, Params, Response> ours,
      BiFunction<String, Params, Response> stock) {

    this.isSharded = isSharded;
    // Solr's refinement forgets group.truncate where it rides on the request for the hits' fields.
    // Asked again for a shard's sake, it has a request of its own, and so is right.
    this.ours =
        (handler, request) ->
            (isSharded && request.toString().contains("group.truncate=true") ? loosely(ours) : ours)
                .apply(handler, request);
    this.stock = stock;
  }

  /**
   * Compares the two handlers of one core, or of shards, which are asked for no more than Solr's
   * coordinator gives. Nothing is tried twice, and no difference is put down to Solr.
   */
  public static Differential strict(List<Core> cores, Set<String> oddities) {
    Core core = cores.get(0);
    String shards = cores.stream().map(Core::url).collect(Collectors.joining(","));
    Params common =
        cores.size() == 1 ? Params.of() : Params.of("shards", shards, "facet.exact", false);
    Differential differential =
        new Differential(
            false,
            (handler, request) -> core.select(insisting(request).and(common)),
            (handler, request) -> core.stock(request.and(common)));
    differential.oddities = oddities;
    return differential;
  }

  /** Ranges and streams read a field without docValues only if the request insists. */
  private static Params insisting(Params request) {
    return request.toString().matches("(?s)(?=.*(range|enum|stream)).*Uninverted.*")
        ? request.add("lapidary", true)
        : request;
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

  public void compare(Request request, int times) {
    compare("/select", request, times);
  }

  /**
   * Where it asks several times, the second answer fills the count cache and the third reads it.
   */
  public void compare(String handler, Request request, int times) {
    try {
      requests++;
      Response expected = stock.apply(handler, written(request.forStock(), JAVABIN));
      for (int time = 0; time < times; time++) {
        compare(handler, request, expected, time);
      }
    } catch (AssertionError | RuntimeException e) {
      faults.add(handler + "?" + request.params + "\n  " + e);
    }
  }

  private void compare(String handler, Request request, Response expected, int time) {
    String format = time > 0 ? null : requests % 8 == 0 ? "json" : requests % 8 == 4 ? "xml" : null;
    Params params = written(request.params, JAVABIN);
    Response debugged = ours.apply(handler, time == 1 ? params : params.add("debug", "timing"));
    boolean isError =
        Transcript.breaksOff(expected) || expected.status() != 200 || debugged.status() != 200;
    errors += time == 0 && isError ? 1 : 0;
    if (Transcript.breaksOff(expected)) {
      if (debugged.status() != expected.status() && debugged.status() != 200) {
        faults.add(handler + "?" + request.params + "\n  gives " + debugged.status());
      }
      return;
    }
    if (!isError && time != 1) {
      tally(request, debugged);
    }
    String difference = differenceInJavabin(expected, debugged, List.of());
    // Solr's debug output fails on some requests that are fine without it.
    if (oddities == null && (difference != null || expected.status() != debugged.status())) {
      difference = differenceOf(handler, request, JAVABIN, List.of());
    }
    boolean differs = difference != null;
    List<String> spoilt = List.of();
    if (differs && difference.contains("maxScore") && hasScoresOfOneCore(handler, request.params)) {
      wrongInSolr++;
      spoilt = List.of(HITS);
      difference = differenceOf(handler, request, JAVABIN, spoilt);
    }
    if (difference != null
        && difference.contains(FIELDS)
        && isFieldSpoiltByAPivot(handler, request.params)) {
      wrongInSolr++;
      spoilt = List.of(FIELDS);
      difference = differenceOf(handler, request, JAVABIN, spoilt);
    }
    if (difference != null
        && difference.contains(PIVOTS)
        && arePivotsSolrsAlone(handler, request.params)) {
      wrongInSolr++;
      difference = differenceOf(handler, request, JAVABIN, List.of(PIVOTS));
    }
    if (difference != null && oneCore != null && isSolrsMergeWrong(handler, request.params)) {
      wrongInSolr++;
      difference = differenceBesideSolrsPivots(handler, request, spoilt);
    } else if (!differs && format != null) {
      difference = differenceOf(handler, request, format, List.of());
      // Javabin has agreed, but what Solr's merge loses depends on the order of its shards'
      // answers.
      if (difference != null
          && oneCore != null
          && hasPivotsOfOneCoreUnlikeSolr(handler, request.params)) {
        wrongInSolr++;
        difference = null;
      }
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

  /** A shard's result cache can hold scores from a request that came without global statistics. */
  private boolean hasScoresOfOneCore(String handler, Params request) {
    Params params = written(request, JAVABIN);
    return oneCore != null
        && new Transcript(oneCore.apply(handler, params))
            .extract(HITS)
            .equals(new Transcript(ours.apply(handler, params)).extract(HITS));
  }

  private boolean hasPivotsOfOneCoreUnlikeSolr(String handler, Params request) {
    List<String> right = pivots(oneCore, handler, request);
    return right.equals(pivots(ours, handler, request))
        && !right.equals(pivots(stock, handler, request));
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
  public static boolean hasOwnHitsOnEachShard(Params request) {
    return request.toString().matches("(?s).*(!knn|group.truncate=true).*");
  }

  /** Solr's coordinator gives a field facet the shards' limit of a pivot on the same field. */
  private boolean isFieldSpoiltByAPivot(String handler, Params request) {
    if (!isSharded) {
      return false;
    }
    Response alone = stock.apply(handler, written(request.set("facet.pivot", "acl_s"), JAVABIN));
    Response actual = ours.apply(handler, written(request, JAVABIN));
    return new Transcript(alone).extract(FIELDS).equals(new Transcript(actual).extract(FIELDS));
  }

  /** On Solr's coordinator, pivots with a field in common change each other's limit and offset. */
  private boolean arePivotsSolrsAlone(String handler, Params request) {
    List<String> asked =
        request.entries().stream()
            .filter(param -> param.getKey().equals("facet.pivot"))
            .map(Map.Entry::getValue)
            .collect(Collectors.toList());
    List<String> fields =
        asked.stream()
            .flatMap(
                pivot -> Arrays.stream(pivot.replaceFirst("^\\{!.*?}", "").split(",")).distinct())
            .collect(Collectors.toList());
    if (!isSharded || new HashSet<>(fields).size() == fields.size()) {
      return false;
    }
    Set<String> alone = new HashSet<>();
    asked.forEach(pivot -> alone.addAll(pivots(stock, handler, request.set("facet.pivot", pivot))));
    return alone.equals(new HashSet<>(pivots(ours, handler, request)));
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

  private void tally(Request request, Response debugged) {
    Transcript transcript = new Transcript(debugged);

    List<NamedList<?>> reports = transcript.facetReports();
    boolean mustBeNative = oddities != null && request.isPlain;
    if (mustBeNative && reports.isEmpty()) {
      faults.add(request.params + "\n  has no report under debug.lapidary");
    }
    int counted = 0;
    for (NamedList<?> report : reports) {
      if (Boolean.TRUE.equals(report.get("native"))) {
        counted++;
        // A coordinator's report of a merge has none.
        cacheHits += report.get("cacheHits") == null ? 0 : (Integer) report.get("cacheHits");

      } else {
        oddFallbacks += mustBeNative ? 1 : 0;
        if (mustBeNative && !oddities.contains(report.get("reason"))) {
          faults.add(request.params + "\n  fell back: " + report.get("reason"));
        }
        fallbacks.merge(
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
    int facets = nativeFacets + fallbacks.values().stream().mapToInt(Integer::intValue).sum();
    String summary =
        String.format(
            "%d requests, of which %d are errors and %d wholly native; %d of %d facets native;"
                + " fallbacks: %s",
            requests, errors, whollyNative, nativeFacets, facets, fallbacks);
    System.out.println(
        summary + (oneCore == null ? "" : "; " + wrongInSolr + " merged wrongly by Solr"));
    assertNone(faults);
    assertTrue(
        summary,
        errors <= requests / 3
            && nativeFacets >= leastNativeShare * facets
            && (oddities != null ? nativeFacets > 8 * oddFallbacks : facets > requests / 2));
  }

  /** For a strict one, whose plain requests have their own bound on fallbacks. */
  public void assertAgreed() {
    assertAgreed(0);
  }

  int cacheHits() {
    return cacheHits;
  }

  public static void assertNone(List<String> faults) {
    String shortest =
        faults.stream()
            .sorted(Comparator.comparingInt(String::length))
            .limit(FAULTS_SHOWN)
            .collect(Collectors.joining("\n"));
    assertTrue(faults.size() + " faults:\n" + shortest, faults.isEmpty());
  }
}
