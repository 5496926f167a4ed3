package lapidary.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Figures about Lapidary alone: its memory, its growth, and one request form against another. */
final class Figures {
  private static final double COLUMN_BYTES = 2.5;
  private static final double BITWISE_BYTES = 4;
  private static final double SPARSE_BYTES = 0.5;
  private static final double TENFOLD_LIMIT = 12;
  private static final double UNIQUE_BLOCK_LIMIT = 1.5;
  private static final Facet FACET = CatalogueFacets.THREE_FIELDS;

  private Figures() {}

  /** The two forms take turns, each with its own twin of the query so that no count is shared. */
  static Result uniqueBlockAgainstChildFacet(Lab lab) throws Exception {
    Client client = lab.warm(Catalogue.INSTANCE);
    List<Facet> forms = new ArrayList<>(List.of(FACET, CatalogueFacets.UNIQUE_BLOCK));
    Map<Facet, Timings> timings = new HashMap<>();
    for (Facet form : forms) {
      Duel.warmUp(lab, client, form, () -> form.on(lab.queries.percent(50)));
      timings.put(form, new Timings());
    }
    for (int round = 0; round < lab.settings.rounds; round++) {
      String query = lab.queries.percent(50);
      List<Object> answers = new ArrayList<>();
      for (Facet form : forms) {
        Trial trial = form.on(lab.queries.twin(query));
        client.prime(trial);
        Response reply = client.send(Side.LAPIDARY, trial);
        timings.get(form).add(Side.LAPIDARY, Client.millis(reply));
        answers.add(trial.answer(Side.LAPIDARY, reply));
      }
      Comparison.requireSame(answers.get(0), answers.get(1));
      Collections.reverse(forms);
    }
    return Result.quotient(
        timings.get(CatalogueFacets.UNIQUE_BLOCK).median(Side.LAPIDARY),
        timings.get(FACET).median(Side.LAPIDARY),
        "ms",
        UNIQUE_BLOCK_LIMIT);
  }

  /** What faceting on one more field adds, once another has loaded all that fields share. */
  static Result bytesPerDocument(Lab lab, String field) throws Exception {
    try (Server server = lab.fresh(Catalogue.INSTANCE, lab.settings.scale)) {
      Client client = server.client(Catalogue.INSTANCE);
      String query = lab.queries.percent(50);
      Object before = debug(client, CatalogueFacets.child("", List.of("size"), 20).on(query));
      Object after = debug(client, CatalogueFacets.child("", List.of(field), 20).on(query));
      double added = nativeBytes(after) - nativeBytes(before);
      if (added <= 0) {
        throw new IllegalStateException("faceting on " + field + " took no native memory");
      }
      long documents = client.send(Side.STOCK, Client.BASE.add("q", "*:*")).numFound();
      boolean bitwise = namesBitwiseKernel(after);
      return Result.atMost(
          added / documents,
          COLUMN_BYTES + (bitwise ? BITWISE_BYTES : 0),
          " bytes",
          (bitwise ? "with" : "without") + " the bitwise kernel");
    }
  }

  static Result bytesOfSparseField(Lab lab) throws Exception {
    try (Server server = lab.fresh(Attributes.INSTANCE, lab.settings.scale)) {
      Client client = server.client(Attributes.INSTANCE);
      long[] bytes = new long[2];
      for (int category = 0; category < bytes.length; category++) {
        Params facet = Params.of("facet", true, "facet.field", Attributes.field(category));
        bytes[category] =
            nativeBytes(debug(client, SteadyState.trial("*:*", facet, "facet_counts")));
      }
      double added = bytes[1] - bytes[0];
      if (added <= 0) {
        throw new IllegalStateException("faceting on an attribute took no native memory");
      }
      int documents = Attributes.INSTANCE.records(lab.settings.scale);
      return Result.atMost(added / documents, SPARSE_BYTES, " bytes", "two values in a document");
    }
  }

  static Result tenfoldTime(Lab lab) throws Exception {
    double scale = lab.settings.scale;
    return Result.quotient(millis(lab, scale), millis(lab, scale / 10), "ms", TENFOLD_LIMIT);
  }

  static Result tenfoldMemory(Lab lab) throws Exception {
    double scale = lab.settings.scale;
    return Result.quotient(megabytes(lab, scale), megabytes(lab, scale / 10), "MB", TENFOLD_LIMIT);
  }

  private static double millis(Lab lab, double scale) throws Exception {
    try (Server server = lab.fresh(Catalogue.INSTANCE, scale)) {
      Client client = server.client(Catalogue.INSTANCE);
      Supplier<Trial> trials = () -> FACET.on(lab.queries.percent(50));
      Lab.warmUp(client);
      Duel.warmUp(lab, client, FACET, trials);
      Timings timings = new Timings();
      for (int round = 0; round < lab.settings.rounds; round++) {
        Trial trial = trials.get();
        client.prime(trial);
        timings.add(Side.LAPIDARY, Client.millis(client.send(Side.LAPIDARY, trial)));
      }
      return timings.median(Side.LAPIDARY);
    }
  }

  private static double megabytes(Lab lab, double scale) throws Exception {
    try (Server server = lab.fresh(Catalogue.INSTANCE, scale)) {
      Trial trial = FACET.on(lab.queries.percent(50));
      return nativeBytes(debug(server.client(Catalogue.INSTANCE), trial)) / 1e6;
    }
  }

  private static Object debug(Client client, Trial trial) {
    client.prime(trial);
    Params request = trial.request(Side.LAPIDARY).add("debug", "true").add("lapidary", true);
    return Answers.at(Answers.parse(client.send(Side.LAPIDARY, request)), "debug", "lapidary");
  }

  private static long nativeBytes(Object debug) {
    return (Long) Answers.at(debug, "memory", "bytes");
  }

  private static boolean namesBitwiseKernel(Object debug) {
    if (debug instanceof Map) {
      return ((Map<?, ?>) debug).values().stream().anyMatch(Figures::namesBitwiseKernel);
    }
    return String.valueOf(debug).contains("bitwise");
  }
}
