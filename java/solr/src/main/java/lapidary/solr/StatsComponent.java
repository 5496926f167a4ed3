package lapidary.solr;

import java.io.IOException;
import lapidary.solr.facet.TopLevelStats;
import lapidary.solr.host.Plugin;
import lapidary.solr.shards.ShardTraffic;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.SolrCore;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.metrics.SolrMetricsContext;
import org.apache.solr.util.plugin.SolrCoreAware;

/**
 * Solr's stats component, computed natively and with exact percentiles. Register it as {@code
 * stats}.
 */
public class StatsComponent extends org.apache.solr.handler.component.StatsComponent
    implements SolrCoreAware {
  private final Plugin plugin = new Plugin();

  @Override
  public void init(NamedList<?> settings) {
    plugin.configure(settings);
  }

  @Override
  public void initializeMetrics(SolrMetricsContext parent, String scope) {
    super.initializeMetrics(parent, scope);
    plugin.registerMetrics(getSolrMetricsContext(), scope);
  }

  @Override
  public void inform(SolrCore core) {
    plugin.start(core);
  }

  @Override
  public void prepare(ResponseBuilder rb) throws IOException {
    plugin.join(rb.req);
    super.prepare(rb);
  }

  @Override
  public void modifyRequest(ResponseBuilder rb, SearchComponent who, ShardRequest request) {
    super.modifyRequest(rb, who, request);
    ShardTraffic.brief(rb, request);
  }

  @Override
  public void process(ResponseBuilder rb) throws IOException {
    if (rb.doStats) {
      plugin.audit.run(
          rb, "stats", () -> TopLevelStats.answer(rb, plugin), () -> super.process(rb), null);
    }
  }

  @Override
  public String getDescription() {
    return "Lapidary statistics";
  }
}
