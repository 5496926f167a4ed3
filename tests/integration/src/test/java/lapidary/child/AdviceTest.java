package lapidary.child;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** What a request is told when it would otherwise be answered in silence, or misled. */
public class AdviceTest {
  private static final Params COLORS =
      Params.of(
          "q",
          "type_s:product",
          "child.facet.which",
          "type_s:product",
          "child.facet.field",
          "color_s");

  private static Core core;
  private static Core empty;

  @BeforeClass
  public static void index() {
    ConfigSet config =
        ConfigSet.demo()
            .withSchema(
                "<fieldType name='span' class='solr.DateRangeField'/><field name='season'"
                    + " type='span'/>");
    empty = SharedSolr.newCore(config);
    core = SharedSolr.newCore(config);
    core.updateJson(
            "[{id:'p',type_s:'product',_childDocuments_:[{id:'a',type_s:'sku',color_s:'red'},{id:'b',type_s:'sku',color_s:'tan'}]},"
                + "{id:'q',type_s:'product',_childDocuments_:[{id:'c',type_s:'sku',color_s:'red'},{id:'d',type_s:'sku',color_s:'ash'}]},{id:'r',type_s:'product'}]")
        .commit();
  }

  @AfterClass
  public static void close() {
    core.close();
    empty.close();
  }

  @Test
  public void aMisspeltParameterNamesTheNearest() {
    Map.of(
            "child.facet.feild", "child.facet.field",
            "child.stats.fields", "child.stats.field",
            "child.facet.min_count", "child.facet.mincount",
            "f.color_s.child.facet.limt", "f.color_s.child.facet.limit",
            "child.facet.tree.deep", "child.facet.tree.depth")
        .forEach(
            (wrong, right) ->
                assertWarnings(
                    COLORS.add(wrong, 1),
                    "There is no parameter "
                        + wrong
                        + ", so it is ignored. The nearest is "
                        + right
                        + "."));
    assertWarnings(COLORS.add("f.color_s.child.facet.limit", 1).add("child.facet.range.gap", 1));
  }

  @Test
  public void hitsWithoutAParentAreNamedAsTheCauseOfEmptyFacets() {
    assertWarnings(
        COLORS.set("q", "type_s:sku"),
        "The child facets are empty, because none of the hits is a parent. Search for the parents,"
            + " as in q={!parent which=PARENTS}CHILDREN, or correct child.facet.which.");
    for (String fine : List.of("id:r", "id:(a r)", "id:none")) {
      assertWarnings(COLORS.set("q", fine));
    }
  }

  @Test
  public void aRangeOnAnotherTypeIsNotToldToAddDocValues() {
    for (String field : List.of("season", "color_s")) {
      String message = core.select(COLORS.add("child.facet.range", field)).errorMessage();
      assertTrue(
          message, message.contains("cannot count ranges of '" + field + "', whose type is"));
      assertFalse(message, message.contains("docValues"));
    }
  }

  @Test
  public void warnsOfNearMissesOutsideChildFacetsAndAmongLocalParameters() {
    Params plain = Params.of("q", "*:*", "facet", true);
    Map.of(
            plain.add("facet.tree", "color_s").add("facet.tree.dept", 2),
                "parameter facet.tree.dept/facet.tree.depth",
            plain.add("f.color_s.facet.tree.rot", "a"),
                "parameter f.color_s.facet.tree.rot/f.color_s.facet.tree.root",
            plain.add("facet.trees", "color_s"), "parameter facet.trees/facet.tree",
            plain.add("facet.excat", true), "parameter facet.excat/facet.exact",
            plain.add("child.fqs", "*:*"), "parameter child.fqs/child.fq",
            plain.add("facet.field", "{!per=id}color_s"),
                "local parameter per of facet.field/facet.per",
            plain.add("facet.tree", "{!depth=2}color_s"),
                "local parameter depth of facet.tree/facet.tree.depth",
            plain.add("fq", "{!tree f=color_s seperator=-}red"),
                "local parameter seperator of {!tree}/separator",
            COLORS.set("child.facet.field", "{!limit=2}color_s"),
                "local parameter limit of child.facet.field/facet.limit",
            COLORS.set("child.facet.field", "{!facet.limt=2}color_s"),
                "local parameter facet.limt of child.facet.field/facet.limit")
        .forEach(
            (request, names) ->
                assertWarnings(
                    request,
                    "There is no "
                        + names.replace("/", ", so it is ignored. The nearest is ")
                        + "."));
    assertWarnings(
        Params.of(
            "q", "{!parent which=type_s:product filters=$childfq}", "childfq", "color_s:red"));
    assertWarnings(
        Params.of("q", "*:*", "facet.tree", "color_s"),
        "facet.tree is ignored without facet=true. Add that.");
    assertWarnings(
        plain
            .and(
                Params.of(
                    "facet.exists",
                    false,
                    "facet.threads",
                    1,
                    "child.q",
                    "a",
                    "child.fl",
                    "id",
                    "child.qf",
                    "id"))
            .add("facet.field", "{!key=k ex=a tag=b facet.limit=2}color_s"));
  }

  @Test
  public void sortsInBothDirections() {
    Map.of(
            "index desc", "{tan=1, red=2, ash=1}",
            "count asc", "{ash=1, tan=1, red=2}",
            "index asc", "{ash=1, red=2, tan=1}",
            "count desc", "{red=2, ash=1, tan=1}")
        .forEach(
            (sort, expected) -> {
              Params sorted = COLORS.add("child.facet.sort", sort);
              assertEquals(expected, core.select(sorted).facetField("color_s").toString());
              assertEquals(
                  expected,
                  core.select(sorted.set("child.facet.field", "{!terms=ash,red,tan}color_s"))
                      .facetField("color_s")
                      .toString());
            });
  }

  /** The same on one core and across shards. */
  private static void assertWarnings(Params request, String... expected) {
    for (Params route : List.of(Params.of(), Params.of("shards", core.url() + "," + empty.url()))) {
      List<String> warnings = new ArrayList<>();
      core.select(request.and(route))
          .json()
          .at("/responseHeader/warnings")
          .forEach(line -> warnings.add(line.asText()));
      assertEquals(request.and(route).toString(), List.of(expected), warnings);
    }
  }
}
