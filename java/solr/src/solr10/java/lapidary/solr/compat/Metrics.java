package lapidary.solr.compat;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.BatchCallback;
import io.opentelemetry.api.metrics.ObservableDoubleMeasurement;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.solr.core.CloseHook;
import org.apache.solr.core.SolrCore;
import org.apache.solr.core.SolrInfoBean;
import org.apache.solr.metrics.SolrMetricProducer;
import org.apache.solr.metrics.SolrMetricsContext;

/** Shows a component's figures as OpenTelemetry instruments named {@code solr_lapidary_*}. */
public final class Metrics implements SolrMetricProducer {
  private static final AttributeKey<String> COMPONENT = AttributeKey.stringKey("component");

  private final SolrCore core;
  private final SolrInfoBean component;
  private final Supplier<List<Metric>> figures;
  private SolrMetricsContext context;
  private BatchCallback callback;

  private Metrics(SolrCore core, SolrInfoBean component, Supplier<List<Metric>> figures) {
    this.core = core;
    this.component = component;
    this.figures = figures;
  }

  public static void register(
      SolrCore core, SolrInfoBean component, Supplier<List<Metric>> figures) {
    Metrics metrics = new Metrics(core, component, figures);
    core.getCoreMetricManager()
        .registerMetricProducer(metrics, Attributes.of(COMPONENT, component.getName()));
    core.addCloseHook(
        new CloseHook() {
          @Override
          public void preClose(SolrCore closing) {
            metrics.close();
          }
        });
  }

  /** Solr calls this again when the core is renamed. */
  @Override
  public synchronized void initializeMetrics(SolrMetricsContext parent, Attributes attributes) {
    close();
    List<Metric> kinds = figures.get();
    if (kinds.isEmpty()) {
      return;
    }
    context = parent;
    Map<String, ObservableDoubleMeasurement> instruments = new HashMap<>();
    kinds.forEach(figure -> instruments.put(figure.name, instrument(figure)));
    Runnable read =
        () -> {
          // A package can put a newer instance in the component's place while the core lives.
          if (core.getSearchComponent(component.getName()) == component) {
            for (Metric figure : figures.get()) {
              instruments.get(figure.name).record(figure.value.doubleValue(), attributes);
            }
          }
        };
    ObservableDoubleMeasurement[] all =
        instruments.values().toArray(new ObservableDoubleMeasurement[0]);
    callback = context.batchCallback(read, all[0], all);
  }

  private ObservableDoubleMeasurement instrument(Metric figure) {
    String name =
        "solr_lapidary_" + figure.name.replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    return figure.onlyGrows
        ? context.doubleCounterMeasurement(name, figure.meaning)
        : context.doubleGaugeMeasurement(name, figure.meaning);
  }

  @Override
  public synchronized SolrMetricsContext getSolrMetricsContext() {
    return context;
  }

  @Override
  public synchronized void close() {
    if (callback != null) {
      callback.close();
      callback = null;
    }
  }
}
