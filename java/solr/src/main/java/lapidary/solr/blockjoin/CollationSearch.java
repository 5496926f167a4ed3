package lapidary.solr.blockjoin;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import lapidary.solr.query.ChildJoinQuery;
import lapidary.solr.request.HandlerParams;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.QueryComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;

/**
 * Tries a spellcheck collation under {@code child.fq}. Solr's collator keeps the request's filters
 * and parses a new {@code q}, but the filter for {@code child.fq} holds the child query of the
 * misspelt one. The collator searches with the first query component of the builder's list, from
 * which the handler itself does not read.
 */
final class CollationSearch extends QueryComponent {
  private final SearchComponent solr;
  private final HandlerParams handlerParams;

  private CollationSearch(SearchComponent solr, HandlerParams handlerParams) {
    this.solr = solr;
    this.handlerParams = handlerParams;
  }

  static void install(ResponseBuilder rb) {
    if (rb.req.getParams().get("spellcheck.maxCollationTries") == null) {
      return;
    }
    List<SearchComponent> components = new ArrayList<>(rb.components);
    rb.components.stream()
        .filter(QueryComponent.class::isInstance)
        .findFirst()
        .ifPresent(solr -> components.add(0, new CollationSearch(solr, HandlerParams.of(rb))));
    rb.components = components;
  }

  @Override
  public void prepare(ResponseBuilder trial) throws IOException {
    trial.req.getContext().put(HandlerParams.class, handlerParams);
    List<Query> others = new ArrayList<>(trial.getFilters());
    others.removeIf(filter -> Leaves.has(filter, ChildJoinQuery.class::isInstance));
    trial.setFilters(others);
    solr.prepare(trial);
    BlockJoinSearch.install(
        trial, BlockJoinSpec.parsedQuery(trial), new ChildFilters(trial).parse());
  }

  @Override
  public void process(ResponseBuilder trial) throws IOException {
    solr.process(trial);
  }
}
