package lapidary.bench;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lapidary.harness.Params;

/** What the rows share: settings, queries, and a server. Only one server runs at a time. */
final class Lab implements AutoCloseable {
  private static final int TRIVIAL_REQUESTS = 3_000;

  final Settings settings;
  final Queries queries;
  private Server shared;
  private final Set<Object> used = new HashSet<>();
  private String versions = "Java " + Runtime.version() + ", without Solr";

  Lab(Settings settings) {
    this.settings = settings;
    this.queries = new Queries(settings.scale);
  }

  /** The sides that run, in this round's order. */
  List<Side> sides(int round) {
    if (settings.lapidaryOnly) {
      return List.of(Side.LAPIDARY);
    }
    return round % 2 == 0 ? List.of(Side.STOCK, Side.LAPIDARY) : List.of(Side.LAPIDARY, Side.STOCK);
  }

  /** A client of the long-running server. */
  Client warm(Corpus corpus) throws IOException {
    return shared(corpus).client(corpus);
  }

  /** The long-running server, whose path from HTTP to the handlers is compiled. */
  Server shared(Corpus corpus) throws IOException {
    if (shared == null) {
      shared = fresh(corpus, settings.scale);
      used.clear();
      warmUp(shared.client(corpus));
    }
    return shared;
  }

  /** Notes a kind of request on the long-running server, and tells whether it is new there. */
  boolean isFirstUseOf(Object kind) {
    return used.add(kind);
  }

  /** A further core on the long-running server, for the caller to change and to unload. */
  Client warmCopy(Corpus corpus) throws IOException {
    return shared(corpus).newCore(corpus, corpus.name() + "Copy");
  }

  /** A new server for the caller to close. The shared one ends first. */
  Server fresh(Corpus corpus, double scale, String... moreJvmFlags) throws IOException {
    close();
    new IndexStore(settings.folder).index(corpus, scale);
    Server server = new Server(settings, scale, moreJvmFlags);
    versions = server.versions() + " with " + String.join(" ", settings.jvmFlags);
    return server;
  }

  String versions() {
    return versions;
  }

  /** Sends requests that do next to nothing, and prints what one costs. */
  static void warmUp(Client client) {
    Params trivial = Client.BASE.add("q", "id:none");
    Timings last = new Timings();
    for (int left = TRIVIAL_REQUESTS; left > 0; left--) {
      Side side = left % 2 == 0 ? Side.STOCK : Side.LAPIDARY;
      double millis = Client.millis(client.send(side, trivial));
      if (left < TRIVIAL_REQUESTS / 10) {
        last.add(side, millis);
      }
    }
    System.out.println(Result.format("A trivial request takes %.2f ms", last.median(Side.STOCK)));
  }

  @Override
  public void close() {
    if (shared != null) {
      shared.close();
      shared = null;
    }
  }
}
