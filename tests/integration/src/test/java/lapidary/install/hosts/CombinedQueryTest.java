package lapidary.install.hosts;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.model.Doc;
import lapidary.model.Fixtures;
import org.junit.Test;

/** Solr 9.11's handler for hybrid search, which searches several queries and fuses their hits. */
public class CombinedQueryTest {
  private static final String HANDLER =
      "<requestHandler name='%s' class='solr.CombinedQuerySearchHandler'>%s</requestHandler>";
  private static final Params HYBRID =
      Params.of("combiner", true, "fl", "id", "rows", 10)
          .add("combiner.query", "first", "second")
          .add(
              "json",
              "{queries:{first:{lucene:{query:'id:(C1 C3)'}},second:{lucene:{query:'id:(C2"
                  + " C3)'}}}}");

  @Test
  public void childFiltersHoldForEachPart() {
    ConfigSet config =
        ConfigSet.demo()
            .withSolrconfig(
                "<searchComponent name='combined_query' class='solr.CombinedQueryComponent'/>")
            .withSolrconfig(String.format(HANDLER, "/hybrid", ""))
            .withSolrconfig(
                String.format(
                    HANDLER,
                    "/grey",
                    "<lst name='appends'><str name='child.fq'>color_s:Grey</str></lst>"));
    try (SolrProcess solr =
        SolrProcess.on(SolrHome.create(Build.workDir("combined"))).quickStart().start()) {
      Core core = solr.createCore("coats", config);
      core.add(Fixtures.threeCoats().stream().map(Doc::toMap).collect(Collectors.toList()))
          .commit();
      for (Params request : List.of(HYBRID, HYBRID.add("shards", core.url()))) {
        assertEquals(Set.of("C1", "C2", "C3"), hits(core.request("/hybrid", request)));
        assertEquals(Set.of("C1", "C2"), hits(core.request("/grey", request)));
        Response pink =
            core.request(
                "/hybrid",
                request.and(
                    Params.of(
                        "child.fq",
                        "{!tag=c}color_s:Pink",
                        "child.facet.field",
                        "{!ex=c}color_s")));
        assertEquals(Set.of("C3"), hits(pink));
        assertEquals("{Grey=2, Pink=1, Tan=1}", pink.facetField("color_s").toString());
      }
      assertEquals(
          Set.of("C1", "C2"),
          hits(core.request("/grey", Params.of("q", "type_s:product", "fl", "id"))));
    }
  }

  private static Set<String> hits(Response answer) {
    return Set.copyOf(answer.json().required("response").findValuesAsText("id"));
  }
}
