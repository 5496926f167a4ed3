package lapidary.bench;

/** A request handler under measurement. All serve the same index in the same process. */
enum Side {
  STOCK("/stock"),
  LAPIDARY("/select"),

  /** Stock Solr, asked for a page without its facets. */
  BARE("/stock");

  final String handler;

  Side(String handler) {
    this.handler = handler;
  }
}
