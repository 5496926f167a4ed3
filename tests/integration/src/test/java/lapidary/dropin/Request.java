package lapidary.dropin;

import java.util.Map;
import lapidary.harness.Params;

/** A request for both handlers. */
public final class Request {
  /** Stock Solr undercounts with this form across segments, so it is asked the other one. */
  private static final String BLOCKS_BY_QUERY = "uniqueBlock\\(\\{!v=[^}]*}\\)";

  public final Params params;

  /** Whether it holds only what Lapidary promises to count itself. */
  final boolean isPlain;

  public Request(Params params, boolean isPlain) {
    this.params = params;
    this.isPlain = isPlain;
  }

  static String inStockTerms(String text) {
    return text.replaceAll(BLOCKS_BY_QUERY, "uniqueBlock(_root_)");
  }

  public Params forStock() {
    Params stock = Params.of();
    for (Map.Entry<String, String> entry : params.entries()) {
      stock = stock.add(entry.getKey(), inStockTerms(entry.getValue()));
    }
    return stock;
  }
}
