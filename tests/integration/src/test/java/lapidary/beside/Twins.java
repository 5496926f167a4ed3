package lapidary.beside;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Doc;

/** Two cores with one index: one has the plugin's lines, and the other has none of them. */
final class Twins implements AutoCloseable {
  final Core ours;
  final Core stock;

  Twins(UnaryOperator<ConfigSet> settings) {
    ours = SharedSolr.newCore(settings.apply(ConfigSet.demo().withoutMerges()));
    stock = SharedSolr.newCore(settings.apply(ConfigSet.stock().withoutMerges()));
  }

  /** Makes a change on both, and commits it. */
  Twins edit(Consumer<Core> change) {
    for (Core core : List.of(ours, stock)) {
      change.accept(core);
      core.commit();
    }
    return this;
  }

  Twins add(List<Doc> docs) {
    return edit(core -> core.add(maps(docs)));
  }

  static List<Object> maps(List<Doc> docs) {
    return docs.stream().map(Doc::toMap).collect(Collectors.toList());
  }

  /** Asserts that the whole responses are equal, and returns one. */
  JsonNode assertSame(Params request) {
    Params bare = request.add("omitHeader", true);
    JsonNode expected = stock.select(bare).json();
    assertEquals(request.toString(), expected, ours.select(bare).json());
    return expected;
  }

  /** Also asserts that the library counted every facet. */
  JsonNode assertSameNatively(Params request) {
    assertNative(ours, request);
    return assertSame(request);
  }

  static void assertNative(Core core, Params request) {
    JsonNode report = core.select(request.add("debug", "timing")).json().at("/debug/lapidary");
    assertEquals(report.toString(), Set.of("true"), Set.copyOf(report.findValuesAsText("native")));
  }

  @Override
  public void close() {
    ours.close();
    stock.close();
  }
}
