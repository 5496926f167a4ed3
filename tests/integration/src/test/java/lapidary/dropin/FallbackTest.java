package lapidary.dropin;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** A request is divided between Lapidary and Solr facet by facet. */
public class FallbackTest {
  private static final Params MIXED =
      Params.of("q", "*:*", "debug", true, "facet", true, "facet.field", "color_s")
          .add("json.facet", "{total:'sum(cos(size_i))',colors:{terms:color_s}}");

  private final Core core = SharedSolr.newCore(ConfigSet.demo());

  @Before
  public void index() {
    core.add(List.of(Map.of("id", "d1", "color_s", "red", "size_i", 1))).commit();
  }

  @After
  public void close() {
    core.close();
  }

  @Test
  public void fallsBackForOnlyWhatItCannotCount() {
    assertEquals(Map.of("color_s", true, "colors", true, "total", false), isNative(MIXED));
  }

  @Test
  public void fallsBackForEverythingWhenAskedTo() {
    assertEquals(
        Map.of("color_s", false, "colors", false, "total", false),
        isNative(MIXED.add("lapidary", false)));
  }

  private Map<String, Boolean> isNative(Params request) {
    Map<String, Boolean> isNative = new HashMap<>();
    for (JsonNode facet : core.select(request).json().requiredAt("/debug/lapidary/facets")) {
      isNative.put(facet.get("key").asText(), facet.get("native").asBoolean());
    }
    return isNative;
  }
}
