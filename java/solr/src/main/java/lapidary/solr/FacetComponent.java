package lapidary.solr;

import java.io.IOException;
import lapidary.solr.facet.FacetRequest;
import lapidary.solr.host.Plugin;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.SolrCore;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.util.plugin.SolrCoreAware;

/** Solr's facet component with {@code child.facet.*}. Register it under the name {@code facet}. */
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
    FacetRequest.prepare(rb, plugin);
  }

  @Override
  public void process(ResponseBuilder rb) throws IOException {
    super.process(rb);
    FacetRequest.process(rb, plugin);
  }

  @Override
  public String getDescription() {
    return "Lapidary facets";
  }
}
