package lapidary.solr.facet;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import lapidary.lucene.engine.Tally;
import lapidary.solr.child.ChildScope;
import lapidary.solr.host.Counting;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SyntaxError;

/** Finds what each facet of a request is counted on, once per set of excluded tags. */
final class Domains extends SimpleFacets {
  private final ChildScope children;
  private final Map<List<Object>, Tally> known = new HashMap<>();

  Domains(ResponseBuilder rb, ChildScope children) {
    super(rb.req, rb.getResults() == null ? null : rb.getResults().docSet, rb.req.getParams(), rb);
    this.children = children;
  }

  Tally of(FacetParam facet, Counting counting) throws IOException {
    known.keySet().removeIf(key -> key.get(0) != counting.session);
    List<Object> domain = List.of(counting.session, facet.isChild(), facet.excludedTags);
    if (!known.containsKey(domain)) {
      known.put(
          domain,
          facet.isChild()
              ? Tally.ofBlocks(
                  children.countedChildren(counting, facet.excludedTags), children.blocks(counting))
              : Tally.ofDocuments(
                  counting.docs(hitsWithout(facet.excludedTags)), Counting.cachingOfHits(rb)));
    }
    return known.get(domain);
  }

  private DocSet hitsWithout(Set<String> tags) throws IOException {
    try {
      return computeDocSet(Objects.requireNonNullElse(docsOrig, DocSet.empty()), List.copyOf(tags));
    } catch (SyntaxError e) {
      throw new SolrException(ErrorCode.BAD_REQUEST, e);
    }
  }
}
