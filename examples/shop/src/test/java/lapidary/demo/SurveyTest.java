package lapidary.demo;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import lapidary.harness.Json;
import org.junit.Test;

public class SurveyTest {
  @Test
  public void choosesTheTypeAndTheFieldsThatVary() {
    Survey survey = new Survey(new GeneratedCatalogue(50));
    assertEquals(Optional.of("type_s:product"), survey.parentFilter());
    assertEquals(List.of("color_s", "material_s"), survey.facetFields(null));
  }

  @Test
  public void escapesTheValueOfTheFilter() {
    Survey survey = survey("[{'kind':'a b:c', '_childDocuments_':[{'kind':'d'}]}]");
    assertEquals(Optional.of("kind:a\\ b\\:c"), survey.parentFilter());
  }

  @Test
  public void fallsBackToAFieldThatOnlyParentsHave() {
    Survey survey =
        survey(
            "[{'shop':'x', 'name':'a', '_childDocuments_':[{'shop':'x'}]}, {'shop':'x',"
                + " 'name':'b'}]");
    assertEquals(Optional.of("name:*"), survey.parentFilter());
  }

  @Test
  public void findsNoFilterWhenAGrandchildLooksLikeAParent() {
    Survey survey =
        survey("[{'kind':'a', '_childDocuments_':[{'_childDocuments_':[{'kind':'a'}]}]}]");
    assertEquals(Optional.empty(), survey.parentFilter());
    assertEquals(2, survey.children());
  }

  private static Survey survey(String json) {
    return new Survey(action -> Json.parse(json).forEach(node -> action.accept((ObjectNode) node)));
  }
}
