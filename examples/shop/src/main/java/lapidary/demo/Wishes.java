package lapidary.demo;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a shopper has entered on the page. */
final class Wishes {
  String words = "";

  /** The choices, by field. */
  final Map<String, List<String>> ticks = new LinkedHashMap<>();

  /** What is typed into the search box of a long facet, by field. */
  final Map<String, String> sought = new LinkedHashMap<>();
}
