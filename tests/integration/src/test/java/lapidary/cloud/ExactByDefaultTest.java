package lapidary.cloud;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** With no option, three shards give what one stock core gives, or say why they cannot. */
public class ExactByDefaultTest {
  private static final Params ALL =
      Params.of("q", "*:*", "rows", 0, "facet", true, "facet.limit", 10);
  private static final Params FIELD = ALL.add("facet.field", "flat_s");
  private static final Params UNIQUE =
      ALL.add(
          "json.facet",
          "{n:'unique(wide_s)',q:{type:query,q:'n_i:[0 TO 60]',facet:{n:'unique(wide_s)'}}}");

  private static SolrProcess solr;
  private static Core whole;
  private static List<Core> shards;

  /** The shared node keeps the short lists very short, and this one has them as they come. */
  @BeforeClass
  public static void index() {
    solr =
        SolrProcess.on(SolrHome.create(Build.workDir("exact")))
            // The relay speaks nothing newer.
            .property("solr.http1", true)
            .quickStart()
            .start();
    whole = solr.createCore("whole", ConfigSet.demo());
    shards =
        Stream.of("s0", "s1", "s2")
            .map(name -> solr.createCore(name, ConfigSet.demo()))
            .collect(Collectors.toList());
    Random random = new Random(1);
    for (Core shard : shards) {
      List<Object> docs = new ArrayList<>();
      for (int i = 0; i < 4000; i++) {
        docs.add(
            Map.of(
                "id", shard.name() + i,
                "flat_s", "v" + random.nextInt(1000),
                "wide_s", "w" + random.nextInt(3600),
                "few_s", "f" + random.nextInt(4),
                "skewed_s", "s" + (int) Math.pow(5000, random.nextDouble()),
                "long_ss",
                    random
                        .ints(3, 0, 3_000_000)
                        .mapToObj(n -> n + "-".repeat(150))
                        .collect(Collectors.toList()),
                "group_s", shard.name() + i / 3,
                "n_i", random.nextInt(100),
                "n_l", random.nextLong(),
                "n_d", random.nextInt(5000) / 4.0));
      }
      docs.replaceAll(doc -> random.nextInt(4) == 0 ? doc : withSign(doc, random));
      List.of(shard, whole).forEach(core -> core.add(docs).commit());
    }
  }

  private static Object withSign(Object doc, Random random) {
    Map<Object, Object> more = new HashMap<>((Map<?, ?>) doc);
    more.put("signed_i", random.nextInt(100) - 45);
    return more;
  }

  @AfterClass
  public static void stop() {
    if (solr != null) {
      solr.close();
    }
  }

  @Test
  public void likeCountsHaveTheWinnersOfOneCoreInEverySyntax() {
    int wrongInSolr = 0;
    for (Params request :
        List.of(
            FIELD,
            ALL.add("facet.field", "wide_s"),
            ALL.add("facet.pivot", "few_s,flat_s"),
            ALL.add("facet.pivot", "wide_s,few_s"),
            json("{f:{type:terms,field:flat_s}}"),
            json(
                "{f:{type:terms,field:wide_s,numBuckets:true,facet:{g:{type:terms,field:few_s}}}}"),
            json("{f:{type:terms,field:wide_s,sort:'s desc',facet:{s:'sum(n_d)'}}}"),
            json("{f:{type:terms,field:flat_s,sort:'u desc',facet:{u:'unique(wide_s)'}}}"),
            UNIQUE)) {
      assertAsOneCore(request);
      assertAsOneCore(request.add("facet.exact", true));
      String solrs = facets(shards.get(0).stock(spread(request)));
      wrongInSolr += solrs.equals(facets(whole.stock(request))) ? 0 : 1;
    }
    assertTrue("The data is too easy: Solr misses only " + wrongInSolr, wrongInSolr >= 7);
  }

  @Test
  public void ordersByFunctionsAreThoseOfOneCore() {
    Dice dice = new Dice();
    for (int left = 150; left > 0; left--) {
      String facet =
          String.format(
              "{f:{type:terms,field:%s,limit:%s,offset:%s,mincount:%s,sort:'x"
                  + " %s',facet:{y:'max(n_i)',x:'%s'}}}",
              dice.of("skewed_s", "skewed_s", "wide_s"),
              dice.of(1, 3, 10),
              dice.of(0, 0, 2),
              dice.of(0, 1, 1, 4),
              dice.of("desc", "desc", "asc"),
              dice.of(
                  "sum(n_d)",
                  "sum(signed_i)",
                  "sumsq(n_i)",
                  "missing(signed_i)",
                  "unique(flat_s)",
                  "avg(n_d)"));
      assertAsOneCore(json(facet).add("fq", dice.of("*:*", "n_i:[0 TO 70]")));
    }
  }

  @Test
  public void withoutExactnessTheAnswerIsThatOfSolrsCoordinator() {
    for (Params request : List.of(FIELD, UNIQUE, json("{f:{type:terms,field:flat_s}}"))) {
      Response answer = ask(request.add("facet.exact", false));
      assertEquals(facets(shards.get(0).stock(spread(request))), facets(answer));
      assertEquals(List.of(), answer.warnings());
    }
  }

  @Test
  public void otherFormsOfAFieldFacetAreExactToo() {
    assertAsOneCore(FIELD.add("facet.sort", "index").add("facet.mincount", 20));
    assertAsOneCore(ALL.add("facet.field", "{!terms=v7,none,v3}flat_s").add("facet.mincount", 1));
    assertAsOneCore(
        ALL.and(
                Params.of(
                    "facet.field",
                    "wide_s",
                    "group",
                    true,
                    "group.query",
                    "n_i:7",
                    "group.format",
                    "simple"))
            .set("rows", 2));
    assertAsOneCore(FIELD.add("facet.exists", true).add("fq", "n_i:7"));
    assertAsOneCore(FIELD.add("facet.exists", true).set("facet.limit", -1));
    assertAsOneCore(
        FIELD.and(Params.of("group", true, "group.field", "group_s", "group.facet", true)));
  }

  @Test
  public void relatednessCountsTheShardsWithoutAMatchToo() {
    assertAsOneCore(
        json("{q:{type:query,q:'id:s1*',facet:{r:'relatedness($fore,$back)'}}}")
            .add("fore", "n_i:[0 TO 9]")
            .add("back", "*:*"));
  }

  @Test
  public void aRangeThatIsListedTwiceHasTwoBuckets() {
    assertAsOneCore(json("{r:{type:range,field:n_i,ranges:[{from:'*',to:9},{range:'[*,9)'}]}}"));
  }

  @Test
  public void aPivotKeepsSolrsCardinality() {
    for (String field : List.of("wide_s", "n_i", "n_l", "n_d", "long_ss")) {
      for (String accuracy : List.of("true", "0.1")) {
        Params stats =
            ALL.and(
                Params.of(
                    "stats", true, "stats.field", "{!tag=s cardinality=" + accuracy + "}" + field));
        assertAsOneCore(stats.add("facet.pivot", "{!stats=s}few_s", "{!stats=s}flat_s"));
      }
    }
  }

  @Test
  public void shortListsAndSkewedCountsNeedNoMoreRoundsThanSolrs() {
    Params details = Params.of("stats", true, "stats.field", "{!tag=s sum=true}n_i");
    assertEquals(1, rounds(FIELD));
    assertEquals(1, rounds(UNIQUE));
    assertEquals(1, rounds(ALL.add("facet.pivot", "few_s,n_i")));
    assertEquals(1, rounds(ALL.add("facet.pivot", "{!stats=s}few_s,few_s").and(details)));
    assertEquals(
        1, rounds(json("{f:{type:terms,field:few_s,facet:{s:'avg(n_d)',u:'unique(n_i)'}}}")));
    assertEquals(1, rounds(ALL.add("facet.field", "skewed_s")));
    for (String function : List.of("sum(n_d)", "countvals(n_i)", "uniqueBlock(_root_)")) {
      assertEquals(
          1,
          rounds(
              json("{f:{type:terms,field:skewed_s,limit:5,sort:x,facet:{x:'" + function + "'}}}")));
    }
  }

  @Test
  public void aProofPastItsLimitIsGivenUpAndTheCountsStayComplete() {
    Params request = ALL.add("facet.field", "long_ss");
    Response answer = ask(request);
    assertEquals(1, answer.warnings().size());
    String warning = answer.warnings().get(0);
    assertTrue(
        warning, warning.contains("facet.field=long_ss") && warning.contains("maxProofMB (2)"));
    assertEquals(10, answer.facetField("long_ss").size());
    answer
        .facetField("long_ss")
        .forEach(
            (value, count) ->
                assertEquals(
                    whole.stock(ALL.set("q", "{!term f=long_ss}" + value)).numFound(),
                    (long) count));
    assertTrue(
        ask(request.add("debug", "timing")).json().findValue("replyBytes").asLong()
            < (2 << 20) + 100_000);
    assertAsOneCore(request.add("facet.exact", true));
  }

  @Test
  public void theLimitOnProofsIsASetting() {
    try (Core thrifty =
        solr.createCore(
            "thrifty", ConfigSet.demo().withSettings("<int name='maxProofMB'>0</int>"))) {
      Params request =
          json("{n:'unique(long_ss)',f:{type:terms,field:few_s,facet:{n:'unique(wide_s)'}}}");
      Response answer = thrifty.select(spread(request.add("facet.field", "few_s")));
      assertEquals(2, answer.warnings().size());
      assertTrue(answer.warnings().toString(), answer.warnings().get(0).contains("maxProofMB (0)"));
      Map.of("/facets/n", 0.02, "/facets/f/buckets/0/n", 0.15)
          .forEach(
              (path, error) -> {
                double exact = whole.stock(request).json().at(path).asDouble();
                assertEquals(exact, answer.json().at(path).asDouble(), exact * error);
              });
    }
  }

  @Test
  public void whatSolrHasToMergeSaysSo() {
    Params request =
        json("{f:{type:terms,field:flat_s,facet:{s:'sum(cos(n_i))'}},g:{type:terms,field:flat_s}}");
    Response answer = ask(request);
    assertEquals(1, answer.warnings().size());
    assertTrue(
        answer.toString(),
        answer.warnings().get(0).matches(".*json.facet=f is not proven.*sum of a function.*"));
    assertEquals(whole.stock(request).json().at("/facets/g"), answer.json().at("/facets/g"));
    assertEquals(List.of(), ask(request.add("facet.exact", false)).warnings());
    assertEquals(List.of(), ask(request.add("lapidary", false)).warnings());
  }

  @Test
  public void anAuditDoesNotTakeSolrsMissesForDifferences() {
    try (Core audited =
        solr.createCore(
            "audited", ConfigSet.demo().withSettings("<double name='audit'>1</double>"))) {
      List<Params> requests =
          List.of(
              FIELD,
              UNIQUE,
              ALL.add("facet.pivot", "few_s,flat_s"),
              json("{f:{type:terms,field:flat_s}}"));
      for (Params request : requests) {
        assertEquals(facets(whole.stock(request)), facets(audited.select(spread(request))));
      }
      assertEquals(requests.size(), audited.metric("audited"), 0);
      assertEquals(0, audited.metric("auditDifferences"), 0);
    }
  }

  @Test
  public void aShardThatFailsAfterOneRoundSpoilsNoShortList() throws IOException {
    Params request =
        ALL.and(Params.of("facet.pivot", "{!stats=s}few_s", "stats", true, "shards.tolerant", true))
            .add("stats.field", "{!tag=s count=true sum=true}n_i");
    try (Relay relay = new Relay(shards.get(2), solr.url() + "/gone")) {
      assertEquals(facets(whole.stock(request)), facets(askThrough(relay, request)));
    }
  }

  @Test
  public void aShardThatDropsOutOfALongListIsNamedAsADoubt() throws IOException {
    try (Relay relay = new Relay(shards.get(2), solr.url() + "/gone")) {
      // A merged result in the cache would need no second round.
      Params request =
          ALL.add("facet.field", "wide_s", "few_s")
              .add("shards.tolerant", true)
              .add("fq", "{!cache=false}*:*");
      Response answer = askThrough(relay, request);
      assertEquals(1, answer.warnings().size());
      assertTrue(answer.warnings().toString(), answer.warnings().get(0).contains("dropped out"));
      assertEquals(whole.stock(request).facetField("few_s"), answer.facetField("few_s"));
    }
  }

  /** The other replica lags behind, and has only some of the documents. */
  @Test
  public void aResultIsNotMadeOfTwoReplicas() throws IOException {
    Params request =
        ALL.and(Params.of("facet.pivot", "{!stats=s}wide_s", "stats", true))
            .add("stats.field", "{!tag=s count=true}n_i");
    try (Core lagging = solr.createCore("lagging", ConfigSet.demo());
        Relay relay = new Relay(shards.get(2), lagging.url())) {
      lagging.updateJson("[{id:'late',wide_s:'w1',n_i:1}]").commit();
      String others = shards.get(0).url() + "," + shards.get(1).url() + "," + lagging.url();
      assertEquals(
          shards.get(0).select(request.add("shards", others)).json().required("facet_counts"),
          askThrough(relay, request).json().get("facet_counts"));
    }
  }

  private static Response askThrough(Relay relay, Params request) {
    return shards
        .get(0)
        .select(
            request.add(
                "shards", shards.get(0).url() + "," + shards.get(1).url() + "," + relay.url()));
  }

  private static void assertAsOneCore(Params request) {
    Response answer = ask(request.add("debug", "timing"));
    assertEquals(request.toString(), facets(whole.stock(request)), facets(answer));
    assertEquals(request.toString(), List.of(), answer.warnings());
    assertTrue(request.toString(), answer.json().findValuesAsText("kernel").contains("merge"));
  }

  private static int rounds(Params request) {
    assertAsOneCore(request);
    return ask(request.add("debug", "timing")).json().findValue("rounds").asInt();
  }

  private static Params json(String facets) {
    return ALL.add("json.facet", facets);
  }

  private static Response ask(Params request) {
    return shards.get(0).select(spread(request));
  }

  private static Params spread(Params request) {
    return request.add("shards", shards.stream().map(Core::url).collect(Collectors.joining(",")));
  }

  private static String facets(Response answer) {
    return answer.json().path("facet_counts") + " " + answer.json().path("facets");
  }
}
