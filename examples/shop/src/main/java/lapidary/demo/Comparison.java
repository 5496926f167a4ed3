package lapidary.demo;

import java.io.PrintStream;
import java.util.Locale;
import java.util.Map;
import lapidary.harness.Core;
import lapidary.harness.Response;

/** Puts a question to both handlers of a core, and prints the request, the answer and the times. */
final class Comparison {
  private final Core core;
  private final Question question;
  private final PrintStream out;

  Comparison(Core core, Question question, PrintStream out) {
    this.core = core;
    this.question = question;
    this.out = out;
  }

  void printAnswer() {
    out.println();
    out.println("Request to /select");
    question
        .forLapidary(0)
        .entries()
        .forEach(param -> out.println("  " + param.getKey() + "=" + param.getValue()));

    Response answer = accepted(core.select(question.forLapidary(0)));
    Response stock = accepted(core.stock(question.forStock(0)));
    out.printf(Locale.ROOT, "%nAnswer: %,d hits%n", answer.numFound());
    for (String field : question.fields()) {
      Map<String, Long> counts = answer.facetField(field);
      int width = counts.keySet().stream().mapToInt(String::length).max().orElse(0) + 1;
      out.println("  " + field);
      counts.forEach((value, n) -> out.printf(Locale.ROOT, "    %-" + width + "s%7d%n", value, n));
      Map<String, Long> expected = question.stockCounts(stock, field);
      if (!counts.equals(expected)) {
        throw new DemoException("Stock Solr counts " + field + " differently: " + expected);
      }
    }
    out.println("Stock Solr gives the same counts.");
  }

  /** As many rounds again go first, untimed, for the JIT compiler. */
  void printTimes(int rounds) {
    Race race =
        new Race(
            rounds,
            rounds,
            round -> question.searches(round).forEach(search -> accepted(core.stock(search))),
            round -> accepted(core.select(question.forLapidary(round))),
            round -> accepted(core.stock(question.forStock(round))));
    out.printf(
        Locale.ROOT,
        "%nMedian of %d HTTP requests, each for a query that is cached but was never faceted%n",
        rounds);
    out.printf(Locale.ROOT, "  Lapidary   %7.1f ms%n", race.lapidaryMillis);
    out.printf(
        Locale.ROOT,
        "  stock Solr %7.1f ms (%.1f times as long)%n",
        race.stockMillis,
        race.stockMillis / race.lapidaryMillis);
  }

  private static Response accepted(Response response) {
    if (response.status() != 200) {
      throw new DemoException(
          "Solr refused the request: "
              + response.errorMessage()
              + "\nCheck -Pwhich, -Pkey and -Pfields.");
    }
    return response;
  }
}
