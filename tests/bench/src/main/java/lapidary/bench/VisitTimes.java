package lapidary.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Response;

/** What each side took for a site's visits, in all and for each kind of step. */
final class VisitTimes {
  final Timings all = new Timings();
  private final Map<Step.Kind, Timings> byKind = new EnumMap<>(Step.Kind.class);

  /** Empty unless several clients were at work. */
  private final Map<Side, Double> elapsed = new EnumMap<>(Side.class);

  private final List<Long> hits = new ArrayList<>();

  void add(Step step, Map<Side, Response> replies) {
    hits.add(replies.get(Side.BARE).numFound());
    replies.forEach(
        (side, reply) -> {
          all.add(side, Client.millis(reply));
          byKind.computeIfAbsent(step.kind, first -> new Timings()).add(side, Client.millis(reply));
        });
  }

  void addElapsed(Side side, double millis) {
    elapsed.merge(side, millis, Double::sum);
  }

  /** With several clients, the elapsed time for each request. */
  double mean(Side side) {
    return elapsed.containsKey(side) ? elapsed.get(side) / hits.size() : all.mean(side);
  }

  /** The mean over the bare search's is held to the floor, so that less is better. */
  Result result(double floor, double aim) {
    double overBare = mean(Side.LAPIDARY) / mean(Side.BARE);
    Collections.sort(hits);
    List<String> cells = new ArrayList<>();
    cells.add(hits.get(hits.size() / 2) + " / " + hits.get(hits.size() * 3 / 4));
    cells.add(sides(this::mean));
    cells.add(sides(all::median));
    cells.add(sides(side -> all.percentile(side, 95)));
    cells.add(Result.format("%.1fx", mean(Side.STOCK) / mean(Side.LAPIDARY)));
    cells.add(Result.format("%.1fx", all.median(Side.STOCK) / all.median(Side.LAPIDARY)));
    Stream.of(overBare, floor, aim).forEach(ratio -> cells.add(Result.format("%.2f", ratio)));
    List<String> steps = new ArrayList<>();
    for (Step.Kind kind : Step.Kind.values()) {
      steps.add(sides(byKind.getOrDefault(kind, new Timings())::mean));
    }
    return Result.visits(
        cells, steps, overBare <= aim ? "aim" : overBare <= floor ? "floor" : "NO", this);
  }

  private static String sides(ToDoubleFunction<Side> millis) {
    return Stream.of(Side.BARE, Side.LAPIDARY, Side.STOCK)
        .map(side -> Result.format("%.2f", millis.applyAsDouble(side)))
        .collect(Collectors.joining(" / "));
  }
}
