package lapidary.testing;

import java.util.List;
import lapidary.harness.ConfigSet;

/** A config as a user of Solr 8 wrote it: a child facet component after Solr's own components. */
public final class Solr8Config {
  /** The two class names. Each also names the handler that lists it in its last components. */
  public static final List<String> COMPONENTS =
      List.of("BlockJoinFacetComponent", "BlockJoinDocSetFacetComponent");

  private static final String COMPONENT_AND_HANDLER =
      "<searchComponent name='%2$s' class='%1$s.%2$s'/>"
          + "<requestHandler name='/%2$s' class='solr.SearchHandler'>"
          + "<arr name='last-components'><str>%2$s</str></arr>"
          + "</requestHandler>";

  private Solr8Config() {}

  /** Solr's own components, and both classes from the given package. */
  public static ConfigSet withComponentsFrom(String javaPackage) {
    ConfigSet config = ConfigSet.stock();
    for (String name : COMPONENTS) {
      config = config.withSolrconfig(String.format(COMPONENT_AND_HANDLER, javaPackage, name));
    }
    return config;
  }
}
