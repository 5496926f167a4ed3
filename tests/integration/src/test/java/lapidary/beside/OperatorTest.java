package lapidary.beside;

import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.hits;
import static lapidary.beside.Shops.list;
import static lapidary.beside.Shops.shards;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.model.Doc;
import org.junit.Test;

/** What a handler appends or fixes holds, whatever the request says. */
public class OperatorTest {
  private static final String GUARD = PARENT + "}acl_s:public";
  private static final String FIXED_PARENTS =
      list("invariants", "child.facet.which", "type_s:product");
  private static final List<Doc> DOCS =
      List.of(
          Doc.product("HIDDEN", sku("h", "Gold", "secret")),
          Doc.product("P1", sku("a", "Red", "public"), sku("b", "Green", "secret")),
          Doc.product("P2", sku("c", "Blue", "public")));
  private static final Params COLORS =
      Params.of("q", "type_s:product", "sort", "id asc", "child.facet.field", "color_s");

  @Test
  public void anEqualFilterWithATagLiftsNoOther() {
    ConfigSet config =
        ConfigSet.demo()
            .withElevatorAndSpellcheck("name_t")
            .withSelect(
                list("appends", "fq", GUARD)
                    + "<arr name='last-components'><str>elevator</str></arr>");
    try (Core core = Shops.with(config, DOCS)) {
      for (String equal : List.of(PARENT + " v=$inner}", PARENT + " tag=t v=$inner}")) {
        Params request =
            COLORS
                .and(Params.of("fq", equal, "inner", "{!tag=t}acl_s:public"))
                .and(Params.of("elevateIds", "HIDDEN", "elevate.excludeTags", "t"))
                .and(Params.of("facet", true, "facet.field", "{!ex=t}id", "facet.mincount", 1));
        for (Params route : List.of(request, request.add("shards", shards(core)))) {
          assertEquals("P1 P2", hits(core, route));
          assertEquals("P1", hits(core, route.set("q", "id:none").set("elevateIds", "HIDDEN,P1")));
          assertCounts(core, route, "id", "P1 1, P2 1");
        }
      }
    }
  }

  @Test
  public void anAppendedClauseGivesWayToTheUsers() {
    try (Core core = Shops.with(ConfigSet.demo().withSelect(list("appends", "fq", GUARD)), DOCS);
        Core bare = Shops.with(ConfigSet.demo(), DOCS)) {
      for (Params route :
          List.of(COLORS, COLORS.add("shards", shards(core)), COLORS.add("shards", shards(bare)))) {
        assertCounts(core, route, "color_s", "Blue 1, Red 1");
        assertCounts(core, route.add("fq", PARENT + "}color_s:G*"), "color_s", "Green 1");
      }
    }
  }

  @Test
  public void anAppendedChildFilterOutlastsEveryTagAndEveryClaim() {
    ConfigSet config = ConfigSet.demo().withSelect(list("appends", "child.fq", "acl_s:public"));
    try (Core core = Shops.with(config, DOCS)) {
      Params ids =
          Params.of(
              "facet",
              true,
              "facet.field",
              "{!ex=t}id",
              "facet.mincount",
              1,
              "child.facet.field",
              "{!ex=t}color_s");
      for (Params search :
          List.of(
              Params.of("q", PARENT + " tag=t}"),
              Params.of("q", PARENT + " filters=$f}", "f", "{!tag=t}color_s:Gold"),
              Params.of("q", "*:*", "child.fq", "{!tag=t}acl_s:public"),
              Params.of("q", "{!query v=*:* unused=$child.fq}"),
              Params.of("q", "*:*", "fq", "{!bool should=*:* should=$child.fq}"),
              Params.of("q", "*:*", "lapidary.childFilters", false, "lapidary", false))) {
        for (Params route : List.of(search.and(ids), search.and(ids).add("shards", shards(core)))) {
          assertCounts(core, route, "id", "P1 1, P2 1");
          assertCounts(core, route, "color_s", "Blue 1, Red 1");
          assertCounts(core, route.set("child.facet.field"), "id", "P1 1, P2 1");
        }
      }
      Params forged =
          Params.of("q", "*:*", "sort", "id asc", "isShard", true, "lapidary.childFilters", false);
      assertEquals("P1 P2", hits(core, forged));
    }
  }

  @Test
  public void aParameterSetOfTheHandlerImposesAsWell() {
    ConfigSet config =
        ConfigSet.demo()
            .replaceInSolrconfig("name=\"/select\"", "name=\"/select\" useParams=\"guard\"")
            .withFile(
                "params.json", "{params:{guard:{_appends_:{\"child.fq\":\"acl_s:public\"}}}}");
    try (Core core = Shops.with(config, DOCS)) {
      assertEquals(
          "P1 P2", hits(core, Params.of("q", "{!query v=*:* unused=$child.fq}", "sort", "id asc")));
    }
  }

  /** With P2 as the only parent, everything before it would be its children. */
  @Test
  public void noOtherMaskDefinesTheParentsWhereTheyAreFixed() {
    ConfigSet config = ConfigSet.demo().withSelect(list("appends", "fq", "id:P*") + FIXED_PARENTS);
    try (Core core = Shops.with(config, DOCS);
        Core bare = Shops.with(ConfigSet.demo(), DOCS)) {
      for (Params route : List.of(COLORS, COLORS.add("shards", shards(bare)))) {
        assertCounts(core, route.set("q", "{!parent which=id:P2}color_s:*"), "color_s", "Blue 1");
        assertCounts(core, route.set("q", "{!parent which=id:P2}"), "color_s", "Blue 1");
        assertCounts(
            core, route.set("q", "id:P2").add("child.facet.which", "id:P2"), "color_s", "Blue 1");
      }
    }
  }

  @Test
  public void aMaskCannotReachIntoAHiddenBlock() {
    for (String appended :
        List.of(list("appends", "fq", "id:P*"), list("appends", "child.fq", "-color_s:Gold"))) {
      try (Core core = Shops.with(ConfigSet.demo().withSelect(appended), DOCS);
          Core bare = Shops.with(ConfigSet.demo(), DOCS)) {
        for (Params route : List.of(COLORS, COLORS.add("shards", shards(bare)))) {
          assertCounts(core, route.set("q", "{!parent which=id:P2}color_s:*"), "color_s", "Blue 1");
          assertCounts(
              core, route.set("q", "id:P2").add("child.facet.which", "id:P2"), "color_s", "Blue 1");
        }
      }
    }
    try (Core core =
        Shops.with(
            ConfigSet.demo().withSelect(list("appends", "child.fq", "acl_s:public")),
            List.of(DOCS.get(1), DOCS.get(0)))) {
      assertEquals("", hits(core, Params.of("q", "id:HIDDEN", "child.facet.which", "id:HIDDEN")));
    }
  }

  @Test
  public void aMacroOfTheOperatorsCarriesNoClaim() {
    String handler =
        list("appends", "child.fq", "acl_s:public")
            + list("invariants", "q", "{!edismax qf=type_s mm=1}$${words}");
    try (Core core = Shops.with(ConfigSet.demo().withSelect(handler), DOCS)) {
      assertEquals("P1 P2", hits(core, Params.of("words", "product ($child.fq", "sort", "id asc")));
    }
  }

  @Test
  public void anInvariantTurnsChildFacetsOffAndLeavesTheirFilter() {
    try (Core core =
            Shops.with(ConfigSet.demo().withSelect(list("invariants", "facet", "false")), DOCS);
        Core open = Shops.with(ConfigSet.demo(), DOCS)) {
      Params request = COLORS.add("child.fq", "color_s:Red");
      assertFalse(core.select(request).json().has("facet_counts"));
      assertEquals("P1", hits(core, request));
      assertCounts(open, request.add("facet", false), "color_s", "Red 1");
      String refusal = open.select(request.add("shards", shards(core))).errorMessage();
      assertTrue(refusal, refusal.contains(core.name()) && refusal.contains("invariant"));
    }
  }

  private static Doc sku(String id, String color, String acl) {
    return Doc.sku(id).with("color_s", color).with("acl_s", acl);
  }
}
