package lapidary.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import lapidary.harness.Response;
import lapidary.model.Bucket;

/** A successful JSON response, read in the model's terms. */
public final class Answer {
  private final JsonNode json;

  /** Throws if the response is an error. */
  public Answer(Response response) {
    json = response.json();
  }

  /** The part at a JSON pointer, which must exist. */
  public JsonNode at(String pointer) {
    return json.requiredAt(pointer);
  }

  /** The ids of the hits on this page, in order. */
  public List<String> ids() {
    return at("/response/docs").findValuesAsText("id");
  }

  /** The keys of the field facets, in order. */
  public List<String> facetKeys() {
    List<String> keys = new ArrayList<>();
    at("/facet_counts/facet_fields").fieldNames().forEachRemaining(keys::add);
    return keys;
  }

  /** The buckets of a field facet, in order. */
  public List<Bucket> facet(String key) {
    JsonNode flat = at("/facet_counts/facet_fields").required(key);
    List<Bucket> buckets = new ArrayList<>();
    for (int i = 0; i < flat.size(); i += 2) {
      JsonNode label = flat.get(i);
      JsonNode count = flat.get(i + 1);
      if (!(label.isTextual() || label.isNull()) || !count.isInt()) {
        throw new AssertionError(key + " should hold strings and ints in turn: " + flat);
      }
      buckets.add(new Bucket(label.textValue(), count.intValue()));
    }
    return buckets;
  }
}
