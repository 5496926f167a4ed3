package lapidary.beside;

import static lapidary.beside.Shops.EXACT_STATS;
import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.PRODUCTS;
import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.hits;
import static lapidary.beside.Shops.shards;
import static lapidary.model.Fixtures.product;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.install.Command;
import lapidary.model.Doc;
import org.junit.Test;

/** Child facets and child filters beside Solr's caches. */
public class CachesTest {
  @Test
  public void searchesLeaveTheFilterCacheToFilters() {
    try (Core core = Shops.with(ConfigSet.demo())) {
      Params page = Params.of("child.facet.field", "color_s", "fq", "brand_s:A");
      for (Params ticks :
          List.of(Params.of(), Params.of("child.fq", "size_s:S"), Params.of("fl", "score"))) {
        core.select(page.and(ticks).add("q", PARENT + "}type_s:sku")).ok();
        long before = filterCacheInserts(core);
        for (int i = 0; i < 100; i++) {
          String search =
              PARENT
                  + "}color_s:Red size_s:"
                  + ticks.entries().size()
                  + ticks.toString().length()
                  + "x"
                  + i;
          assertCounts(core, page.and(ticks).add("q", search), "color_s", "Red 1");
        }
        assertEquals(ticks.toString(), before, filterCacheInserts(core));
      }
    }
  }

  @Test
  public void aSearchThatComesAgainIsCached() {
    try (Core core = Shops.with(ConfigSet.demo())) {
      Params request = Params.of("q", PARENT + "}color_s:Red", "child.facet.field", "size_s");
      for (int inserts : List.of(0, 1, 1)) {
        assertCounts(core, request, "size_s", "M 1, S 1");
        assertEquals(inserts, filterCacheInserts(core));
      }
    }
  }

  /** Such a cache fails where the computation of one entry asks for another in the same bin. */
  @Test
  public void aSynchronousFilterCacheIsNotReentered() {
    ConfigSet config =
        ConfigSet.demo()
            .replaceInSolrconfig(
                "<filterCache size=\"512\"",
                "<filterCache async=\"false\" initialSize=\"1\" size=\"4\"");
    try (Core core = Shops.with(config)) {
      for (int i = 0; i < 200; i++) {
        Params request =
            PRODUCTS
                .add("child.fq", "{!tag=c}color_s:(Red x" + i + ")", "size_s:(S y" + i + ")")
                .add("fq", "+{!tree f=brand_s v=A} -id:z" + i)
                .and(
                    Params.of(
                        "facet",
                        true,
                        "facet.field",
                        "{!ex=c}brand_s",
                        "child.facet.field",
                        "size_s"));
        assertCounts(core, request, "size_s", "S 1");
      }
    }
  }

  @Test
  public void cachedQueriesAreWarmedWithoutTheirRequests() {
    ConfigSet config =
        ConfigSet.demo().replaceInSolrconfig("autowarmCount=\"0\"", "autowarmCount=\"99\"");
    Params request = PRODUCTS.add("child.fq", "color_s:Red").add("fq", "{!tree f=brand_s}A");
    try (Core core = Shops.with(config)) {
      assertEquals("P1", hits(core, request));
      core.add(Twins.maps(List.of(product("P4", "Red/L").with("brand_s", "A")))).commit();
      long inserts = filterCacheInserts(core);
      assertEquals("P1 P4", hits(core, request.add("rows", 77).set("sort", "id asc,brand_s asc")));
      assertEquals(inserts, filterCacheInserts(core));
    }
  }

  @Test
  public void cachedQueriesKeepNoRequestAlive() throws Exception {
    SolrHome home = SolrHome.create(Build.workDir("retention"));
    try (SolrProcess solr = SolrProcess.on(home).quickStart().start()) {
      Core core =
          solr.createCore("shop", ConfigSet.demo()).add(Twins.maps(threeProducts())).commit();
      for (int i = 0; i < 100; i++) {
        core.select(
                PRODUCTS.add("child.fq", "{!tag=c}size_s:" + i).add("fq", "{!tree f=brand_s}" + i))
            .ok();
      }
      String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
      String live = Command.output(jcmd, "" + solr.pid(), "GC.class_histogram");
      assertTrue(
          live, instances(live, "ChildJoinQuery") >= 100 && instances(live, "TreeQuery") >= 100);
      assertTrue(
          live, instances(live, "ResponseBuilder") + instances(live, "SolrQueryResponse") < 20);
    }
  }

  /** Shard 1 has the rare word, so its products lead only by the statistics of both. */
  @Test
  public void childFiltersKeepTheOrderOfGlobalScores() {
    ConfigSet config = ConfigSet.demo().withSolrconfig(EXACT_STATS);
    List<Doc> first = List.of(marked("A1", "x"), marked("A2", "x"), marked("A3", "y"));
    List<Doc> second =
        IntStream.range(0, 9).mapToObj(i -> marked("B" + i, "y")).collect(Collectors.toList());
    try (Core one = Shops.with(config, first);
        Core two = Shops.with(config, second)) {
      for (String query : List.of("mark_s:x mark_s:y", "type_s:product", "mark_s:y")) {
        Params search =
            Params.of(
                "q",
                query,
                "sort",
                "score desc,id desc",
                "fl",
                "id,score",
                "rows",
                20,
                "shards",
                shards(one, two));
        JsonNode filtered =
            one.select(
                    search
                        .add("child.fq", "color_s:Red")
                        .add("child.facet.which", "type_s:product"))
                .json();
        assertEquals(
            one.stock(search.add("fq", PARENT + "}color_s:Red")).json().get("response"),
            filtered.get("response"));
      }
    }
  }

  private static Doc marked(String id, String mark) {
    return product(id, "Red/S").with("mark_s", mark);
  }

  private static long instances(String histogram, String simpleName) {
    Matcher row =
        Pattern.compile("(?m)^ *\\d+: +(\\d+) +\\d+ +[\\w.]+\\." + simpleName + "$")
            .matcher(histogram);
    return row.find() ? Long.parseLong(row.group(1)) : 0;
  }

  private static long filterCacheInserts(Core core) {
    return core.request(
            "/admin/mbeans",
            Params.of("stats", true, "cat", "CACHE", "key", "filterCache", "json.nl", "map"))
        .json()
        .requiredAt("/solr-mbeans/CACHE/filterCache/stats/CACHE.searcher.filterCache.inserts")
        .asLong();
  }
}
