package lapidary.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import lapidary.harness.SolrProcess;
import org.junit.After;
import org.junit.Test;

/** Requests that fail or are stopped, and the requests after them. */
public class FaultsTest {
  private final SolrProcess solr = Warehouse.roomy();
  private final Core core = solr.core("large");

  @After
  public void theNextRequestsAreRight() {
    for (Modelled question : Questions.thatTheModelAnswers().subList(0, 6)) {
      assertEquals(
          question.expected(Warehouse.LARGE), Modelled.counts(core.select(question.request)));
    }
  }

  @Test
  public void aPanicFailsOneRequest() {
    for (Modelled question : Questions.thatTheModelAnswers().subList(0, 6)) {
      Response response = core.select(question.request.add("lapidary.injectPanic", true));
      assertEquals(question.request.toString(), 500, response.status());
    }
  }

  @Test
  public void aPanicThatIsAskedForIsNotAnsweredBySolr() {
    Params request = Params.of("q", "*:*", "facet", true, "facet.field", "color_s");
    assertEquals(500, core.select(request.add("lapidary.injectPanic", true)).status());
  }

  @Test
  public void solrAnswersInPlaceOfAFacetThatFaults() {
    Params all = Params.of("q", "*:*", "rows", 0, "omitHeader", true, "facet", true, "stats", true);
    for (Params facet :
        List.of(
            Params.of("facet.field", "color_s"),
            Params.of("facet.field", "{!facet.sort=count}color_s"),
            Params.of("facet.pivot", "color_s,size_i"),
            Params.of("stats.field", "size_i"),
            Params.of("json.facet", "{c:{terms:color_s}}"))) {
      Params request = all.and(facet);
      assertAnsweredBySolr(request, "true");
      assertAnsweredBySolr(Warehouse.overShards(solr, request), "shards");
    }
    assertAnsweredBySolr(
        Warehouse.overShards(solr, all.add("facet.pivot", "color_s", "size_i")), "true");
  }

  private void assertAnsweredBySolr(Params request, String where) {
    double before = core.metric("faults");
    assertEquals(
        request.toString(),
        core.stock(request).json(),
        core.select(request.add("lapidary.injectFault", where)).json());
    assertTrue(request.toString(), core.metric("faults") > before);
  }

  @Test
  public void aFaultInAQueryLeavesItsHits() {
    Params request = Params.of("q", "*:*", "rows", 0, "child.fq", "{!cache=false}size_i:[2 TO 9]");
    double before = core.metric("faults");
    long found = core.select(request.add("lapidary.injectFault", true)).numFound();
    assertTrue(core.metric("faults") > before && found > 0);
    assertEquals(core.select(request.add("fq", "id:*")).numFound(), found);
  }

  @Test
  public void aFacetThatSolrLacksFailsWithItsFault() {
    double before = core.metric("faults");
    Params request =
        Params.of("q", "*:*", "facet", true, "facet.tree", "path_ss", "lapidary.injectFault", true);
    assertEquals(500, core.select(request).status());
    assertEquals(before + 1, core.metric("faults"), 0);
  }

  @Test
  public void aPanicCannotBeAskedForUnlessTheNodeAllowsIt() {
    try (Core guarded = SharedSolr.newCore(Warehouse.CONFIG)) {
      guarded.add(Item.documents(Warehouse.SMALL)).commit();
      Modelled question = Questions.thatTheModelAnswers().get(0);
      Response response = guarded.select(question.request.add("lapidary.injectPanic", true));
      assertEquals(question.expected(Warehouse.SMALL), Modelled.counts(response));
    }
  }

  @Test(timeout = 60_000)
  public void timeAllowedMarksTheResponsePartial() {
    Params request = Questions.ENDLESS.add("timeAllowed", 300);
    assertStopped(core.select(request));
    assertStopped(core.select(Warehouse.overShards(solr, request)));
  }

  @Test(timeout = 60_000)
  public void loadsThatAreCutShortEndInTheRightColumns() {
    Params request =
        Params.of("q", "*:*", "rows", 0, "facet", true, "facet.limit", 20)
            .add("facet.field", "word_s", "path_ss", "serials");
    try (Core cold = Warehouse.coldCore("hurried", Warehouse.CONFIG)) {
      String expected = Questions.facets(cold.stock(request));
      int millis = 0;
      Response response;
      do {
        response = cold.select(request.add("timeAllowed", ++millis));
      } while (response.json().at("/responseHeader/partialResults").asBoolean());
      assertTrue("No request was cut short", millis > 1);
      assertEquals(expected, Questions.facets(response));
    }
  }

  @Test
  public void ampleTimeChangesNothing() {
    Modelled question = Questions.thatTheModelAnswers().get(1);
    Response response = core.select(question.request.add("timeAllowed", 600_000));
    assertEquals(question.expected(Warehouse.LARGE), Modelled.counts(response));
    assertFalse(response.json().at("/responseHeader/partialResults").asBoolean());
  }

  @Test(timeout = 60_000)
  public void cancellingMarksTheResponsePartial() {
    assertStopped(new CancellableRequest(solr).cancel());
  }

  @Test
  public void limitsRefuseByName() {
    Questions.pastLimits()
        .forEach(
            (request, limit) -> {
              Response response = core.select(request);
              assertEquals(request.toString(), 400, response.status());
              assertTrue(response.errorMessage(), response.errorMessage().contains(limit));
            });
  }

  static void assertStopped(Response response) {
    JsonNode json = response.json();
    assertTrue(
        json.path("responseHeader").toString(),
        json.at("/responseHeader/partialResults").asBoolean());
    assertEquals(List.of(), json.at("/facet_counts/facet_pivot").findValues("count"));
  }
}
