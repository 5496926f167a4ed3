package lapidary.solr.component;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import lapidary.solr.compat.Metric;
import lapidary.solr.request.QueryLimits;
import lapidary.solr.request.Requests;
import lapidary.solr.request.Warnings;
import lapidary.solr.request.Work;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has Solr answer a share of one component's requests too, and keeps the score. */
public final class Audit {
  private static final Logger log = LoggerFactory.getLogger(Audit.class);

  private enum Progress {
    COUNTED,
    SOLRS_TURN
  }

  private final LongAdder audited = new LongAdder();
  private final LongAdder differences = new LongAdder();
  private final LongAdder nativeNanos = new LongAdder();
  private final LongAdder solrNanos = new LongAdder();
  private double share;

  void configure(Object setting) {
    String text = setting == null ? "0" : setting.toString().trim();
    share = text.matches("[0-9]*\\.?[0-9]+([eE]-?[0-9]+)?") ? Double.parseDouble(text) : -1;
    if (share < 0 || share > 1) {
      throw new SolrException(
          SolrException.ErrorCode.SERVER_ERROR,
          "The setting audit is '" + text + "'. Set it to a share of the requests, from 0 to 1.");
    }
  }

  public boolean isOn() {
    return share > 0;
  }

  /** Draws the lot for one request. */
  public boolean isDue() {
    return share > 0 && ThreadLocalRandom.current().nextDouble() < share;
  }

  void noteCounted(SolrQueryRequest request) {
    if (share > 0) {
      request.getContext().put(this, Progress.COUNTED);
    }
  }

  /** Whether nothing may be counted natively at this moment. */
  public boolean isSolrsTurn(SolrQueryRequest request) {
    return request.getContext().get(this) == Progress.SOLRS_TURN;
  }

  /** Like the other form, where Solr has no known error and no more is tolerated than usual. */
  public void run(ResponseBuilder rb, String section, Work ours, Work solrs) throws IOException {
    run(rb, section, ours, solrs, null, new Difference());
  }

  /**
   * Runs {@code ours}, which adds a section to the response. If the request is audited and
   * something was counted natively, Solr's section then takes its place.
   *
   * @param corrected writes the section as Solr would but for a known error of its own, or is null
   */
  public void run(
      ResponseBuilder rb,
      String section,
      Work ours,
      Work solrs,
      Work corrected,
      Difference comparison)
      throws IOException {
    if (!isDue()) {
      ours.run();
      return;
    }
    int warnings = Warnings.count(rb.rsp);
    long start = System.nanoTime();
    ours.run();
    long oursEnd = System.nanoTime();
    if (QueryLimits.areExceeded(rb.req)
        || !rb.req.getContext().replace(this, Progress.COUNTED, Progress.SOLRS_TURN)) {
      return;
    }
    NamedList<Object> response = rb.rsp.getValues();
    Object answer = response.remove(section);
    Warnings.keep(rb.rsp, warnings);
    try {
      solrs.run();
    } catch (IOException | RuntimeException e) {
      if (!(e instanceof ExitableDirectoryReader.ExitingReaderException)) {
        record(
            rb, section + ": Solr failed with " + e, oursEnd - start, System.nanoTime() - oursEnd);
      }
      throw e;
    } finally {
      rb.req.getContext().remove(this);
    }
    long solrsEnd = System.nanoTime();
    String difference = comparison.between(section, answer, response.get(section));
    if (difference != null && corrected != null) {
      corrected.run();
      difference = comparison.between(section, answer, response.remove(response.size() - 1));
    }
    record(rb, difference, oursEnd - start, solrsEnd - oursEnd);
  }

  /**
   * Takes null for no difference. A response that was cut short proves nothing, and is left out.
   */
  public void record(ResponseBuilder rb, String difference, long ourNanos, long solrsNanos) {
    if (Requests.isPartial(rb.rsp.getResponseHeader())) {
      return;
    }
    audited.increment();
    nativeNanos.add(ourNanos);
    solrNanos.add(solrsNanos);
    if (difference != null) {
      differences.increment();
      log.warn(
          "Lapidary's audit found a difference at {}. The request: {}",
          difference.replaceAll("\\R", " "),
          rb.req.getParams().toQueryString());
    }
  }

  List<Metric> figures() {
    return List.of(
        Metric.count("audited", audited.sum(), "Requests that Solr answered too"),
        Metric.count("auditDifferences", differences.sum(), "Audits whose answers differed"),
        Metric.millis("auditNativeMs", nativeNanos.sum(), "Lapidary's time for audited requests"),
        Metric.millis("auditSolrMs", solrNanos.sum(), "Solr's time for audited requests"));
  }
}
