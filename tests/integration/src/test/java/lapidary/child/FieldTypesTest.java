package lapidary.child;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Bucket;
import lapidary.model.Condition;
import lapidary.model.Doc;
import lapidary.model.FieldKind;
import lapidary.model.Page;
import lapidary.model.Page.Place;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Every kind of field, on a random catalogue. Set {@code tests.seed} to try another. */
@RunWith(Parameterized.class)
public class FieldTypesTest {
  private static Shop shop;

  private final FieldKind kind;
  private final String field;

  public FieldTypesTest(FieldKind kind) {
    this.kind = kind;
    this.field = kind.name();
  }

  @Parameterized.Parameters(name = "{0}")
  public static List<FieldKind> kinds() {
    return FieldKind.all();
  }

  @BeforeClass
  public static void index() {
    List<FieldKind> kinds = kinds();
    String schema = kinds.stream().map(FieldKind::schema).collect(Collectors.joining());
    shop =
        new Shop(
            SharedSolr.newCore(
                ConfigSet.demo()
                    .withoutMerges()
                    .withSchema(schema)
                    .withFile("enums.xml", FieldKind.ENUMS)));
    Random random = new Random(Long.getLong("tests.seed", 1));
    for (int segment = 0; segment < 3; segment++) {
      List<Doc> products = new ArrayList<>();
      for (int i = 0; i < 15; i++) {
        Doc product = Doc.product(segment + "p" + i);
        for (int left = random.nextInt(6); left > 0; left--) {
          Doc sku = Doc.sku(product.id() + "-" + left).with("size_s", random.nextInt(3));
          for (FieldKind kind : kinds) {
            if (segment != 1 || kind.name().hashCode() % 3 != 0) {
              kind.fill(sku, random);
            }
          }
          product.withChild(sku);
        }
        products.add(product);
      }
      shop.add(products);
    }
    shop.deleteBlocks("0p3", "2p14");
  }

  @AfterClass
  public static void close() {
    shop.core().close();
  }

  @Test
  public void countIsTheNumberOfHitsAfterFiltering() {
    Condition skus = Condition.SKUS.butNot(Condition.has("size_s", "0"));
    Map<String, Integer> counts =
        new Search(skus, Condition.PRODUCTS).count(shop.catalogue(), field);
    List<Bucket> expected = new ArrayList<>();
    kind.values().stream()
        .filter(counts::containsKey)
        .forEach(value -> expected.add(new Bucket(value, counts.get(value))));
    expected.add(new Bucket(null, counts.getOrDefault(null, 0)));
    Map<String, Page> forms =
        Map.of(
            "child.fq", Page.ALL_PRODUCTS.with(Place.CHILD_FQ, "a", skus),
            "skus", Page.joining(Condition.SKUS).with(Place.JOIN, "a", skus));
    forms.forEach(
        (parameter, page) -> {
          Params request = page.parameters().add("rows", 0);
          assertEquals(
              expected,
              shop.select(request.add("child.facet.field", "{!facet.missing=true}" + field))
                  .facet(field));
          for (Bucket bucket : expected.subList(0, expected.size() - 1)) {
            Params filtered = request.add(parameter, "{!field f=" + field + "}" + bucket.label());
            assertEquals(
                filtered.toString(), bucket.count(), shop.core().select(filtered).numFound());
          }
        });
  }

  @Test
  public void labelsAndOrderAreThoseOfFacetField() {
    if (field.equals("EnumFieldTypeManyDocValues")) {
      return; // Solr 9.10.1 lists no values for this kind, so only the model can judge it.
    }
    Params stock =
        Params.of(
            "q",
            "type_s:sku",
            "rows",
            0,
            "facet",
            true,
            "facet.field",
            field,
            "facet.sort",
            "index",
            "facet.mincount",
            1);
    Params ours = Search.ALL_SKUS.parameters().add("rows", 0).add("child.facet.field", field);
    assertEquals(labels(shop.stock(stock)), labels(shop.select(ours)));
  }

  private List<String> labels(Answer answer) {
    return answer.facet(field).stream().map(Bucket::label).collect(Collectors.toList());
  }
}
