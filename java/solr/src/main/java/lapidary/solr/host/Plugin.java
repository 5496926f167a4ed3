package lapidary.solr.host;

import lapidary.lucene.engine.Engine;
import org.apache.solr.core.CloseHook;
import org.apache.solr.core.SolrCore;

/** What one registered component holds: its share of the engine, for as long as its core lives. */
public final class Plugin {
  private Engine engine;

  /** Fails, and so keeps the core from loading, if the engine cannot work here. */
  public void start(SolrCore core) {
    SolrInternals.check();
    Engine acquired = Engine.acquire();
    engine = acquired;
    core.addCloseHook(
        new CloseHook() {
          @Override
          public void postClose(SolrCore closed) {
            acquired.close();
          }
        });
  }

  Engine engine() {
    return engine;
  }
}
