package lapidary.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import lapidary.cloud.RandomRequests;
import lapidary.dropin.Dice;
import lapidary.dropin.Transcript;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrProcess;
import org.junit.After;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** A node with 1 MB for an index whose columns need several. */
public class SmallBudgetTest {
  private static final String FEW_HITS = "{!frange l=0 u=0}mod(field(serials,min),397)";

  private static SolrProcess tight;

  private final List<String> faults = Collections.synchronizedList(new ArrayList<>());

  @BeforeClass
  public static void start() {
    tight =
        Warehouse.copy("small-budget")
            .property("lapidary.memoryMB", 1)
            .property("lapidary.threads", 2)
            .start();
  }

  @AfterClass
  public static void theLastCoreTakesEverythingWithIt() {
    try (SolrProcess solr = tight) {
      assertTrue(!Node.showsProcesses() || Node.nativeThreads(solr) > 0);
      Node.assertLeavesNothing(solr);
    }
  }

  @After
  public void noAnswerDiffered() {
    assertEquals(
        faults.size() + " faults", "", faults.stream().limit(6).collect(Collectors.joining()));
  }

  @Test
  public void saysSoOnceInTheLogAndEachTimeInTheMetric() {
    Params request = Questions.PRODUCTS.add("child.facet.field", "{!facet.limit=3}word_s");
    for (int i = 0; i < 2; i++) {
      long before = Node.metric(tight, "overBudget");
      tight.core("large").select(request).ok();
      assertTrue(Node.metric(tight, "overBudget") > before);
    }
    assertEquals(tight.log(), 1, Node.logLines(tight, "WARN .*lapidary.memoryMB").size());
    assertEquals(1 << 20, Node.metric(tight, "budgetBytes"));
  }

  @Test
  public void agreesWithSolr() {
    Core stock = Warehouse.roomy().core("large");
    for (Params request : Questions.thatSolrAnswers().subList(0, 12)) {
      check(request, Questions.facets(stock.stock(request)), Questions::facets);
      check(
          Warehouse.overShards(tight, request.add("facet.exact", false)),
          Questions.facets(stock.stock(Warehouse.overShards(Warehouse.roomy(), request))),
          Questions::facets);
      // A proof that has no room is given up, and the answer says so.
      Params exact = Warehouse.overShards(tight, request);
      if (!tight
          .core("large")
          .select(exact)
          .warnings()
          .toString()
          .contains(Transcript.NOT_PROVEN)) {
        check(
            exact,
            Questions.facets(stock.select(Warehouse.overShards(Warehouse.roomy(), request))),
            Questions::facets);
      }
    }
  }

  @Test
  public void fewHitsAreReadDirectlyAndAgreeWithSolr() {
    Core stock = Warehouse.roomy().core("large");
    long before = Node.metric(tight, "directReads");
    for (Params all : Questions.thatSolrAnswers()) {
      Params request = all.add("fq", FEW_HITS);
      check(request, Questions.facets(stock.stock(request)), Questions::facets);
    }
    assertTrue(Node.metric(tight, "directReads") > before);
  }

  @Test
  public void theDebugOutputGivesTheChoiceAndItsReason() {
    Params few = Questions.PRODUCTS.add("fq", FEW_HITS).add("debug", true);
    JsonNode child = debug(few.add("child.facet.field", "word_s"));
    assertTrue(
        child.toString(),
        child.at("/values/0").asText().matches("word_s read from the hits: .*does not fit.*"));
    JsonNode plain =
        debug(Questions.PRODUCTS.set("q", "*:*").add("debug", true).add("facet.field", "word_s"));
    assertTrue(plain.toString(), plain.path("reason").asText().matches("word_s .*does not fit.*"));
  }

  @Test
  public void aLargeFieldWithFewTermsIsStreamedAndAgreesWithTheModel() {
    List<Item> both = new ArrayList<>(Warehouse.LARGE);
    both.addAll(Warehouse.SMALL);
    for (Modelled question : Questions.ofShelves()) {
      check(question.request, question.expected(Warehouse.LARGE), Modelled::counts);
      assertStreamed(question.request);
      check(
          Warehouse.overShards(tight, question.request), question.expected(both), Modelled::counts);
    }
  }

  @Test
  public void aStreamHasEveryOptionOfALoadedField() {
    Core roomy = Warehouse.roomy().core("large");
    for (String hits : List.of("*:*", "tag_ss:t20 AND color_s:c3", "id:none")) {
      for (String facet :
          List.of(
              "child.facet.field={!facet.missing=true facet.mincount=0 facet.limit=7"
                  + " facet.offset=3}",
              "child.facet.field={!facet.mincount=0 facet.prefix=a1 facet.contains=b1"
                  + " facet.sort='count asc'}",
              "child.facet.field={!facet.mincount=0 facet.sort='index desc'"
                  + " terms=a1/b0,none,a2/b3}",
              "child.facet.tree={!facet.mincount=0 facet.tree.root=a3 facet.tree.depth=2}",
              "facet.tree={!facet.mincount=0 facet.tree.contains=e1 facet.tree.depth=-1"
                  + " facet.limit=3}",
              "facet.tree={!facet.mincount=0 facet.tree.sample=40 facet.tree.depth=2"
                  + " facet.limit=4}")) {
        String[] parts = facet.split("=", 2);
        Params request = Questions.PRODUCTS.add("fq", hits).add(parts[0], parts[1] + "shelves_ss");
        check(request, Questions.facets(roomy.select(request)), Questions::facets);
        if (!facet.contains("terms=")) {
          assertStreamed(request);
        }
      }
    }
  }

  private static void assertStreamed(Params request) {
    Params afresh = request.add("fq", "{!cache=false}*:*");
    String choice = debug(afresh.add("debug", true)).at("/values/0").asText();
    assertTrue(request + ": " + choice, choice.startsWith("shelves_ss streamed from the hits"));
  }

  @Test
  public void whatSolrCanAnswerAlikeGoesToSolr() {
    Params all = Params.of("q", "*:*", "rows", 0, "debug", true);
    Params stats = all.add("stats", true).add("stats.field", "serials");
    Params pivot = all.add("facet", true).add("facet.pivot", "{!facet.limit=2}sale_b,serials");
    for (Params request : List.of(stats, pivot)) {
      assertEquals(request.toString(), "false", debug(request).path("native").asText());
    }
    assertEquals("true", debug(pivot.add("lapidary", true)).path("native").asText());
  }

  @Test(timeout = 60_000)
  public void makingRoomForOneComponentSparesWhatAnotherCounts() {
    Params request =
        Params.of("q", "type_s:product type_s:sku", "fl", "id", "debug", "timing", "lapidary", true)
            .and(Params.of("facet", true, "facet.tree", "{!facet.limit=2}path_ss"))
            .add("json.facet", "{sale:{type:terms,field:sale_b}}");
    Response answer = tight.core("large").select(request);
    assertEquals(
        Questions.facets(Warehouse.roomy().core("large").select(request)),
        Questions.facets(answer));
    assertEquals(List.of("true", "true"), answer.json().findValuesAsText("native"));
  }

  private static JsonNode debug(Params request) {
    return tight.core("large").select(request).ok().json().requiredAt("/debug/lapidary/facets/0");
  }

  @Test
  public void agreesWithTheModelOverShards() {
    List<Item> both = new ArrayList<>(Warehouse.LARGE);
    both.addAll(Warehouse.SMALL);
    for (Modelled question : Questions.thatTheModelAnswers().subList(6, 12)) {
      // By count, a shard lists 160 long labels under each node: more than the budget by itself.
      Params inIndexOrder =
          question
              .request
              .add("f.path_ss.facet.sort", "index")
              .add("f.path_ss.child.facet.sort", "index");
      check(Warehouse.overShards(tight, inIndexOrder), question.expected(both), Modelled::counts);
    }
  }

  @Test
  public void agreesWithTheModelWhileRequestsEvictEachOthersColumns() throws Exception {
    long before = Node.metric(tight, "evictions");
    List<Runnable> clients = new ArrayList<>();
    for (int first = 0; first < 18; first += 6) {
      List<Modelled> questions = Questions.thatTheModelAnswers().subList(first, first + 6);
      clients.add(
          () ->
              questions.forEach(
                  one -> check(one.request, one.expected(Warehouse.LARGE), Modelled::counts)));
    }
    Node.together(clients);
    assertTrue(Node.metric(tight, "evictions") > before);
  }

  @Test
  public void randomOptionsGiveWhatTheyGiveWithMemoryToSpare() {
    RandomRequests requests = new RandomRequests(new Dice());
    Core roomy = Warehouse.roomy().core("large");
    for (int i = 0; i < 60; i++) {
      Params request = Params.of();
      for (Map.Entry<String, String> entry : requests.next(false).entries()) {
        // A list of all values would be larger than the budget by itself.
        request = request.add(entry.getKey(), entry.getValue().replace("limit=-1", "limit=9"));
      }
      boolean sharded = i % 2 == 1;
      request = i < 20 ? request : request.add("fq", FEW_HITS);
      Response expected =
          roomy.select(sharded ? Warehouse.overShards(Warehouse.roomy(), request) : request);
      check(
          sharded ? Warehouse.overShards(tight, request) : request,
          Questions.facets(expected),
          Questions::facets);
    }
  }

  @Test
  public void anAnswerLargerThanTheBudgetIsRefusedByName() {
    Core core = tight.core("large");
    Response refusal =
        core.select(Questions.PRODUCTS.add("child.facet.field", "word_s", "serials"));
    assertEquals(503, refusal.status());
    assertTrue(refusal.errorMessage(), refusal.errorMessage().contains("lapidary.memoryMB"));
    Modelled next = Questions.thatTheModelAnswers().get(0);
    check(next.request, next.expected(Warehouse.LARGE), Modelled::counts);
  }

  @Test(timeout = 60_000)
  public void aHugePivotIsNotLeftToSolrWhichHasNoLimit() {
    Params request =
        Params.of("q", "*:*", "facet", true, "facet.limit", -1)
            .add("facet.pivot", "serials,serials,serials");
    Response refusal = tight.core("large").select(request);
    assertEquals(503, refusal.status());
    assertTrue(refusal.errorMessage(), refusal.errorMessage().contains("lapidary.memoryMB"));
  }

  private void check(Params request, String expected, Function<Response, String> reading) {
    Response response = tight.core("large").select(request);
    String answer = response.status() == 200 ? reading.apply(response) : response.errorMessage();
    if (!answer.equals(expected)) {
      faults.add(
          String.format("%n%s%n  expected %.300s%n  but got %.300s", request, expected, answer));
    }
  }
}
