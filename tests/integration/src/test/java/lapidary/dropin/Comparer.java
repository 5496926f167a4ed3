package lapidary.dropin;

import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import org.apache.solr.common.util.NamedList;

/** Sends requests to Lapidary and to stock Solr, and gathers all that differs. */
public final class Comparer {
  private static final int FAULTS_SHOWN = 40;
  private static final int TEXT_SAMPLE = 10;

  private final Core core;
  private final Params common;
  private final Set<String> oddities;
  private final List<String> faults = new ArrayList<>();
  private final Map<String, Integer> passedOn = new TreeMap<>();
  private int requests;
  private int refused;
  private int stockFailures;
  private int counted;
  private int cacheHits;

  /**
   * @param cores one core, or shards, which are asked for no more than Solr's coordinator gives
   * @param oddities the only reasons for which a facet of a plain request may be passed on
   */
  public Comparer(List<Core> cores, Set<String> oddities) {
    this.core = cores.get(0);
    this.oddities = oddities;
    String shards = cores.stream().map(Core::url).collect(Collectors.joining(","));
    common = cores.size() == 1 ? Params.of() : Params.of("shards", shards, "facet.exact", false);
  }

  /** Asks Lapidary several times: the second answer fills the count cache, the third reads it. */
  public void compare(Request request, int times) {
    Params plain = request.params.and(common);
    // Ranges and streams read a field without docValues only if the request insists.
    boolean insists = plain.toString().matches("(?s)(?=.*(range|enum|stream)).*Uninverted.*");
    Params ours = insists ? plain.add("lapidary", true) : plain;
    Params theirs = request.forStock().and(common);
    Response stock = core.stock(theirs.add("wt", "javabin"));
    requests++;
    if (Transcript.breaksOff(stock)) {
      stockFailures++;
      return;
    }
    Transcript expected = new Transcript(stock);
    refused += stock.status() == 400 ? 1 : 0;
    if (stock.status() == 500) {
      // Solr has tripped over a bug of its own. Lapidary may answer, or let Solr fail alike.
      stockFailures++;
      Response answer = core.select(ours.add("wt", "javabin"));
      String difference = new Transcript(answer).differenceFrom(expected);
      if (answer.status() == 500 && difference != null) {
        faults.add(request.params + "\n  " + difference);
      }
      return;
    }
    for (int time = 0; time < times; time++) {
      boolean debugs = time != 1;
      Params params = debugs ? ours.add("debug", "timing") : ours;
      Transcript actual = new Transcript(core.select(params.add("wt", "javabin")));
      String difference = actual.differenceFrom(expected);
      if (difference != null) {
        faults.add(request.params + "\n  " + difference);
        return;
      }
      if (debugs && stock.status() == 200) {
        checkReports(request, actual.facetReports());
      }
    }
    if (stock.status() == 200 && requests % TEXT_SAMPLE == 0) {
      for (String format : List.of("json", "xml")) {
        String text = core.stock(theirs.set("omitHeader", true).add("wt", format)).text();
        if (!text.equals(core.select(ours.set("omitHeader", true).add("wt", format)).text())) {
          faults.add(request.params + "\n  differs in " + format);
        }
      }
    }
  }

  private void checkReports(Request request, List<NamedList<?>> reports) {
    if (request.isPlain && reports.isEmpty()) {
      faults.add(request.params + "\n  has no report under debug.lapidary");
    }
    for (NamedList<?> report : reports) {
      String reason = (String) report.get("reason");
      if (Boolean.TRUE.equals(report.get("native"))) {
        counted++;
        // A coordinator's report of a merge has none.
        Number hits = (Number) report.get("cacheHits");
        cacheHits += hits == null ? 0 : hits.intValue();
      } else if (request.isPlain) {
        passedOn.merge(reason, 1, Integer::sum);
        if (!oddities.contains(reason)) {
          faults.add(request.params + "\n  was passed on: " + reason);
        }
      }
    }
  }

  int cacheHits() {
    return cacheHits;
  }

  /** Fails on any difference, and also if too little was compared for agreement to mean much. */
  public void assertAgreed() {
    String summary =
        String.format(
            "%d requests, %d refused, %d failed in Solr; %d native facets, %d cache hits; passed"
                + " on: %s",
            requests, refused, stockFailures, counted, cacheHits, passedOn);
    System.out.println(summary);
    String shortest =
        faults.stream()
            .sorted((left, right) -> left.length() - right.length())
            .limit(FAULTS_SHOWN)
            .collect(Collectors.joining("\n"));
    assertTrue(faults.size() + " faults in " + summary + "\n" + shortest, faults.isEmpty());
    assertTrue(summary, refused + stockFailures <= requests / 3);
    int odd = passedOn.values().stream().mapToInt(Integer::intValue).sum();
    assertTrue(summary, counted > 8 * odd);
  }
}
