package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One pass over unknown documents, to find a parent filter and some fields worth faceting on. */
final class Survey {
  private static final int MAX_FIELDS = 3;
  private static final int MAX_REMEMBERED_VALUES = 100_000;

  /** The suffixes that the demo's schema does not index as strings. */
  private static final Pattern NOT_A_STRING = Pattern.compile(".*_([ilfdb]s?|dts?|t)");

  private static final Pattern NUMERIC = Pattern.compile(".*_[ilfd]s?");

  private final Map<String, Usage> inParents = new LinkedHashMap<>();
  private final Map<String, Usage> inChildren = new LinkedHashMap<>();
  private long parents;
  private long children;

  Survey(Documents documents) {
    documents.forEach(
        parent -> {
          parents++;
          record(parent, inParents);
        });
  }

  long parents() {
    return parents;
  }

  /** The documents below the top level, at any depth. */
  long children() {
    return children;
  }

  /** A query for a value, or else a field, that all top-level documents have and no child has. */
  Optional<String> parentFilter() {
    Optional<String> byField = Optional.empty();
    for (Map.Entry<String, Usage> entry : inParents.entrySet()) {
      String field = entry.getKey();
      Usage usage = entry.getValue();
      Usage below = inChildren.getOrDefault(field, new Usage());
      if (usage.documents < parents || !isString(field)) {
        continue;
      }
      String value = usage.values.iterator().next();
      if (usage.values.size() == 1 && below.lacks(value)) {
        return Optional.of(escape(field) + ":" + escape(value));
      }
      if (below.documents == 0 && byField.isEmpty()) {
        byField = Optional.of(escape(field) + ":*");
      }
    }
    return byField;
  }

  /**
   * The commonest string fields, of the children if there are any. Constants and fields whose
   * values hardly repeat are taken only when there is nothing else. The key, which may be null,
   * never is.
   */
  List<String> facetFields(String key) {
    Map<String, Usage> fields = new LinkedHashMap<>(fields(children > 0));
    fields.keySet().removeIf(field -> !isString(field) || field.equals(key));
    boolean anyGood = fields.values().stream().anyMatch(Usage::makesGoodFacet);
    return fields.keySet().stream()
        .filter(field -> !anyGood || fields.get(field).makesGoodFacet())
        .sorted(Comparator.comparingLong(field -> -fields.get(field).documents))
        .limit(MAX_FIELDS)
        .collect(Collectors.toList());
  }

  /** The fields of one level, in the order of their first use. */
  Map<String, Usage> fields(boolean ofChildren) {
    return Collections.unmodifiableMap(ofChildren ? inChildren : inParents);
  }

  static boolean isString(String field) {
    return !NOT_A_STRING.matcher(field).matches();
  }

  static boolean isNumeric(String field) {
    return NUMERIC.matcher(field).matches();
  }

  private void record(JsonNode document, Map<String, Usage> level) {
    for (Map.Entry<String, JsonNode> field : document.properties()) {
      String name = field.getKey();
      if (name.equals(Documents.CHILDREN)) {
        for (JsonNode child : field.getValue()) {
          children++;
          record(child, inChildren);
        }
      } else if (!name.equals("id")) {
        level.computeIfAbsent(name, unused -> new Usage()).add(field.getValue(), isNumeric(name));
      }
    }
  }

  /** Makes any text one term for Solr's query parser. */
  static String escape(String text) {
    if (text.isEmpty() || List.of("AND", "OR", "NOT").contains(text)) {
      return '"' + text + '"';
    }
    return text.replaceAll("[^\\p{L}\\p{N}_]", "\\\\$0");
  }

  /** How one field is used on one level. */
  static final class Usage {
    private final DoubleSummaryStatistics numbers = new DoubleSummaryStatistics();
    private final Set<String> values = new HashSet<>();
    private long documents;
    private long occurrences;

    void add(JsonNode fieldValue, boolean numeric) {
      documents++;
      for (JsonNode value : fieldValue.isArray() ? fieldValue : List.of(fieldValue)) {
        occurrences++;
        double number = numeric ? value.asDouble(Double.NaN) : Double.NaN;
        if (Double.isFinite(number)) {
          numbers.accept(number);
        }
        if (remembersAll()) {
          values.add(value.asText());
        }
      }
    }

    int distinctValues() {
      return values.size();
    }

    /** Empty unless the field is numeric. */
    DoubleSummaryStatistics numbers() {
      return numbers;
    }

    boolean hasPaths() {
      return values.stream().anyMatch(value -> value.contains("/"));
    }

    boolean lacks(String value) {
      return remembersAll() && !values.contains(value);
    }

    boolean makesGoodFacet() {
      return values.size() > 1 && remembersAll() && occurrences >= 2L * values.size();
    }

    private boolean remembersAll() {
      return values.size() < MAX_REMEMBERED_VALUES;
    }
  }
}
