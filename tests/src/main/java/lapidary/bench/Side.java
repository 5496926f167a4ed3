package lapidary.bench;

/** A request handler under measurement. Both serve the same index in the same process. */
enum Side {
  STOCK("/stock"),
  LAPIDARY("/select");

  final String handler;

  Side(String handler) {
    this.handler = handler;
  }
}
