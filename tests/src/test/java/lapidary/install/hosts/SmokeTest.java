package lapidary.install.hosts;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.install.Shirts;
import org.junit.Test;

/**
 * Every feature on the task's Solr and JDK, with small stacks and the JVM checking each JNI call.
 */
public class SmokeTest {
  private static final Pattern COMPLAINT =
      Pattern.compile(
          "(?i)in native method|warning.*\\bJNI\\b|fatal error|StackOverflow|NoSuch\\w+Error");

  @Test
  public void withVectorKernels() {
    tryEverything(true);
  }

  @Test
  public void withPortableKernels() {
    tryEverything(false);
  }

  private static void tryEverything(boolean vectors) {
    SolrProcess solr =
        SolrProcess.on(SolrHome.create(Build.workDir("vectors-" + vectors)))
            .quickStart()
            .jvmFlags("-Xcheck:jni", "-Xss256k")
            .property("lapidary.vectors", vectors)
            .start();
    try (solr) {
      assertIsTheHostAskedFor(solr);
      Core whole = Shirts.addTo(solr.createCore("whole", ConfigSet.demo()));
      Core first = solr.createCore("first", ConfigSet.demo()).updateJson(Shirts.FIRST).commit();
      Core others = solr.createCore("others", ConfigSet.demo()).updateJson(Shirts.OTHERS).commit();
      for (Params time : List.of(Params.of(), Params.of("timeAllowed", 600_000))) {
        Shirts.assertEveryFeature(whole, time);
        Shirts.assertEveryFeature(first, time.add("shards", first.url() + "," + others.url()));
      }
      assertRunningOutOfTimeIsNoError(whole);
      Params unknown = Params.of("q", "{!parent which=type_s:shirt}", "child.facet.field", "nil");
      assertEquals(400, whole.select(unknown).status());
    }
    assertFalse(solr.log(), COMPLAINT.matcher(solr.log()).find());
  }

  private static void assertIsTheHostAskedFor(SolrProcess solr) {
    JsonNode system = solr.http().get("/admin/info/system", Params.of()).json();
    assertEquals(
        System.getProperty("lapidary.hostSolr"), system.at("/lucene/solr-spec-version").asText());
    assertEquals(System.getProperty("lapidary.hostJdk"), system.at("/jvm/spec/version").asText());
  }

  /** A millisecond may or may not be enough. Either way the answer must say the truth. */
  private static void assertRunningOutOfTimeIsNoError(Core core) {
    Params hurried = Params.of("q", "{!parent which=type_s:shirt}color_s:*", "timeAllowed", 1);
    for (int i = 0; i < 200; i++) {
      hurried = hurried.add("child.facet.field", "{!key=c" + i + "}color_s");
    }
    Response response = core.select(hurried);
    if (!response.json().at("/responseHeader/partialResults").asBoolean()) {
      assertEquals(Map.of("Blue", 2L, "Red", 1L), response.facetField("c199"));
    }
  }
}
