package lapidary.solr.search;

import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.session.Session;
import lapidary.solr.request.QueryLimits;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.search.TotalHitCountCollector;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.CancellableCollector;

/** Opens a request's sessions, so that the query's limits and cancellation stop them all. */
final class Cancellation extends CancellableCollector {
  private final SolrQueryRequest request;
  private final boolean hasDeadline;

  /** Null where the request cannot be cancelled. */
  private final String queryId;

  private final List<Session> sessions = new ArrayList<>();
  private boolean isCancelled;

  /** Takes null for work outside any request, which nothing stops. */
  Cancellation(SolrQueryRequest request, boolean hasDeadline) {
    // Solr cancels collectors, so this poses as one. It never collects.
    super(new TotalHitCountCollector());
    this.request = request;
    this.hasDeadline = hasDeadline;
    boolean canCancel =
        request != null && request.getParams().getBool(CommonParams.IS_QUERY_CANCELLABLE, false);
    this.queryId = canCancel ? request.getParams().get(ShardParams.QUERY_ID) : null;
  }

  synchronized Session open(IndexReader reader) {
    long nanosLeft = request == null ? -1 : QueryLimits.nanosLeft(request);
    Session session =
        request == null || (nanosLeft >= 0 && !hasDeadline)
            ? new Session(reader, -1)
            : new Session(reader, nanosLeft, QueryLimits.others(request));
    sessions.add(session);
    if (isCancelled) {
      session.cancel();
    }
    return session;
  }

  /** A coordinator's sessions have no deadline, but it does not wait for memory past one. */
  void checkLimits() {
    if (request != null) {
      QueryLimits.check(request);
    }
  }

  synchronized void close(Session session) {
    sessions.remove(session);
    session.close();
  }

  /** Called whenever a facet starts, because Solr's search takes the request's entry away. */
  void register() {
    if (queryId != null) {
      request.getCore().getCancellableQueryTracker().addShardLevelActiveQuery(queryId, this);
    }
  }

  void unregister() {
    request.getCore().getCancellableQueryTracker().removeCancellableQuery(queryId);
  }

  @Override
  public synchronized void cancel() {
    isCancelled = true;
    sessions.forEach(Session::cancel);
  }
}
