package lapidary.pivot;

import static org.junit.Assert.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.spi.ToolProvider;
import lapidary.dropin.Differential;
import lapidary.dropin.Request;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** A user's own field type, whose terms, labels and objects all differ. */
public class CustomFieldTypeTest {
  private static final String SOURCE =
      "tests/integration/src/test/resources/lapidary/pivot/HexField.java.txt";

  @Test
  public void valuesGoThroughTheFieldType() {
    String name = "customFieldType";
    compileInto(SharedSolr.get().home().coreDir(name));
    ConfigSet config =
        ConfigSet.demo()
            .withSchema(
                "<fieldType name='hex' class='custom.HexField'/><field name='code' type='hex'/>");
    try (Core core = SharedSolr.get().createCore(name, config)) {
      core.updateJson(
              "[{id:'1',code:'ff',v_s:'a'},{id:'2',code:'ff',v_s:'b'},{id:'3',code:'a',v_s:'a'}]")
          .commit();
      Params all = Params.of("q", "*:*", "rows", 0, "facet", true);
      assertEquals(
          "255 2 {a 1, b 1}, 10 1 {a 1}",
          Pivots.outline(Pivots.of(core.select(all.add("facet.pivot", "code,v_s")))));
      Differential differential = Differential.strict(List.of(core), Set.of());
      for (String pivot :
          List.of("code,v_s", "v_s,code", "{!facet.sort=index facet.missing=true}code")) {
        differential.compare(new Request(all.add("facet.pivot", pivot), true), 1);
      }
      differential.assertAgreed();
    }
  }

  /** The tests' own class path has no Solr server to compile against. */
  private static void compileInto(Path coreDir) {
    Path source = coreDir.resolve("HexField.java");
    String classes = coreDir.resolve("classes").toString();
    FileTrees.write(source, FileTrees.read(Build.root().resolve(SOURCE)));
    FileTrees.write(coreDir.resolve("lib/README"), "Solr loads the jars in this folder.");
    run(
        "javac",
        "-proc:none",
        "--release",
        "11",
        "-cp",
        Build.solrClasspath(),
        "-d",
        classes,
        source.toString());
    run("jar", "cf", coreDir.resolve("lib/hex.jar").toString(), "-C", classes, ".");
  }

  private static void run(String tool, String... arguments) {
    assertEquals(
        0, ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments));
  }
}
