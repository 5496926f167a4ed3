package lapidary.solr;

import java.io.IOException;
import lapidary.solr.facet.NativeFieldFacets;
import lapidary.solr.facet.RequestFacets;
import lapidary.solr.host.Plugin;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.SolrCore;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;
import org.apache.solr.util.plugin.SolrCoreAware;

/**
 * Solr's facet component, counted natively and with {@code child.facet.*}. Register it under the
 * name {@code facet}.
 */
public class FacetComponent extends org.apache.solr.handler.component.FacetComponent
    implements SolrCoreAware {
  private final Plugin plugin = new Plugin();

  @Override
  public void init(NamedList<?> settings) {
    plugin.configure(settings);
  }

  @Override
  public void inform(SolrCore core) {
    plugin.start(core);
  }

  @Override
  public void prepare(ResponseBuilder rb) throws IOException {
    super.prepare(rb);
    RequestFacets.prepare(rb, plugin, true);
  }

  @Override
  public void process(ResponseBuilder rb) throws IOException {
    super.process(rb);
    RequestFacets.process(rb, plugin);
  }

  @Override
  protected SimpleFacets newSimpleFacets(
      SolrQueryRequest request, DocSet hits, SolrParams params, ResponseBuilder rb) {
    return new NativeFieldFacets(request, hits, params, rb, plugin);
  }

  @Override
  public String getDescription() {
    return "Lapidary facets";
  }
}
