package lapidary.bench;

/** One line of the report, and the way to measure it. */
final class Row {
  /** Takes a row's measurement. Throws when a request fails or the answers differ. */
  interface Method {
    Result measure(Lab lab) throws Exception;
  }

  final String group;
  final String name;
  final String match;
  final Method method;

  Row(String group, String name, String match, Method method) {
    this.group = group;
    this.name = name;
    this.match = match;
    this.method = method;
  }
}
