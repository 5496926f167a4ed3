package lapidary.solr.compat;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.solr.core.SolrCore;
import org.apache.solr.core.SolrInfoBean;
import org.apache.solr.metrics.MetricsMap;

/** Shows a component's figures as the map {@code QUERY.<component>.lapidary}. */
public final class Metrics {
  private Metrics() {}

  public static void register(
      SolrCore core, SolrInfoBean component, Supplier<List<Metric>> figures) {
    MetricsMap map =
        new MetricsMap(
            entries -> {
              for (Metric figure : figures.get()) {
                entries.put(figure.name, figure.value);
              }
            });
    // A component that is loaded late has no context of its own yet.
    Objects.requireNonNullElse(component.getSolrMetricsContext(), core.getSolrMetricsContext())
        .gauge(map, true, "lapidary", SolrInfoBean.Category.QUERY.toString(), component.getName());
  }
}
