package lapidary.solr;

import java.io.IOException;
import java.util.List;
import lapidary.solr.host.Plugin;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.SolrCore;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.metrics.SolrMetricsContext;
import org.apache.solr.util.plugin.SolrCoreAware;

/** Serves {@code child.*} from {@code last-components}, under the name that Solr 8 had for it. */
public class BlockJoinDocSetFacetComponent extends SearchComponent implements SolrCoreAware {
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
    RequestFacets.prepare(rb, plugin, this, List.of());
  }

  @Override
  public void process(ResponseBuilder rb) throws IOException {
    RequestFacets.of(rb, plugin).process(() -> {});
  }

  @Override
  public void modifyRequest(ResponseBuilder rb, SearchComponent who, ShardRequest request) {
    RequestFacets.of(rb, plugin).coordinator().modifyRequest(request, () -> {});
  }

  @Override
  public int distributedProcess(ResponseBuilder rb) throws IOException {
    RequestFacets.of(rb, plugin).coordinator().beginStage();
    return ResponseBuilder.STAGE_DONE;
  }

  @Override
  public void handleResponses(ResponseBuilder rb, ShardRequest request) {
    RequestFacets.of(rb, plugin).coordinator().handleResponses(request, () -> {});
  }

  @Override
  public void finishStage(ResponseBuilder rb) {
    RequestFacets.of(rb, plugin).finishStage();
  }

  @Override
  public String getDescription() {
    return "Lapidary child facets";
  }
}
