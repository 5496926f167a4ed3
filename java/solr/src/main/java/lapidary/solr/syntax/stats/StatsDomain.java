package lapidary.solr.syntax.stats;

import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import lapidary.solr.domain.Domains;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.request.Errors;
import lapidary.solr.request.Tags;
import lapidary.solr.search.ResultKey;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;

/**
 * The documents of one {@code stats.field}: the hits, or under {@code facet.per} all their
 * variants.
 */
final class StatsDomain {
  final StatsField parsed;

  /** Null without {@code facet.per}. */
  final ProductKey key;

  private final Set<String> excludedTags;
  private final ResponseBuilder rb;

  StatsDomain(String text, StatsField parsed, ResponseBuilder rb) {
    this.parsed = parsed;
    this.rb = rb;
    SolrParams global = rb.req.getParams();
    SolrParams local = new ModifiableSolrParams();
    try {
      local = Objects.requireNonNullElse(QueryParsing.getLocalParams(text, global), local);
    } catch (SyntaxError e) {
      throw Errors.unparsable(StatsParams.STATS_FIELD, text, e);
    }
    key = ProductKey.per(local.get(ProductKey.PER, global.get(ProductKey.PER)), rb);
    excludedTags = Tags.split(local.get(CommonParams.EXCLUDE));
  }

  /** Names the {@link #documents}. */
  ResultKey resultKey() {
    return key == null ? Domains.of(rb).key(excludedTags, null) : key.key(excludedTags);
  }

  DocSet documents() throws IOException {
    if (key == null) {
      return parsed.computeBaseDocSet();
    }
    DocSet variants = key.documents(excludedTags);
    return key.counted() == null
        ? variants
        : rb.req.getSearcher().getDocSet(key.counted(), variants);
  }
}
