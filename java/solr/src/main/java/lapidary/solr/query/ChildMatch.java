package lapidary.solr.query;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.Docs;
import lapidary.solr.plan.Counting;
import lapidary.solr.plan.Matches;
import org.apache.lucene.search.Query;

/** All that one child has to match. A purely negative query matches all others, as an fq does. */
public final class ChildMatch {
  private final List<Query> filters;
  private final List<Query> searches;

  /** Filters belong in the filter cache. Searches get there only if they come again. */
  public ChildMatch(List<Query> filters, List<Query> searches) {
    this.filters = List.copyOf(filters);
    this.searches = List.copyOf(searches);
  }

  /** Whether the whole is as likely to come again as a filter is. */
  public boolean isWorthCaching() {
    return searches.isEmpty() && filters.stream().allMatch(Matches::isCached);
  }

  /** The live documents that match, or null if there is nothing to match. */
  public Docs documents(Counting counting, boolean mayUseCache) throws IOException {
    Docs all = null;
    for (int index = 0; index < searches.size() + filters.size(); index++) {
      boolean isSearch = index < searches.size();
      Query query = isSearch ? searches.get(index) : filters.get(index - searches.size());
      query = mayUseCache ? query : Matches.uncached(query);
      Docs matching =
          counting.docs(
              isSearch ? counting.matches.ofSearch(query) : counting.matches.ofFilter(query));
      all = all == null ? matching : counting.both(all, matching);
    }
    return all;
  }

  List<Query> queries() {
    return Stream.concat(searches.stream(), filters.stream()).collect(Collectors.toList());
  }
}
