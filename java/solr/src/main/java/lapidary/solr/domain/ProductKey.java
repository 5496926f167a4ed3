package lapidary.solr.domain;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Keyless;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.Errors;
import lapidary.solr.request.Requests;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Matches;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.handler.component.FacetComponent;
import org.apache.solr.handler.component.QueryElevationComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.StatsComponent;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.search.CollapsingQParserPlugin;
import org.apache.solr.search.CollapsingQParserPlugin.CollapsingPostFilter;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.facet.FacetModule;

/** The field whose distinct values a facet counts in place of documents. */
public final class ProductKey {
  public static final String PER = "facet.per";

  public final FacetField field;

  /** Whether it is that of {@code group.facet}, and not of {@code facet.per}. */
  public final boolean isGroup;

  private final ResponseBuilder rb;

  private ProductKey(FacetField field, boolean isGroup, ResponseBuilder rb) {
    this.field = field;
    this.isGroup = isGroup;
    this.rb = rb;
  }

  /** Takes a value of {@code facet.per}. Returns null for none, or a blank one. */
  public static ProductKey per(String name, ResponseBuilder rb) {
    if (name == null || name.isBlank()) {
      return null;
    }
    FacetField field = new FacetField(rb.req.getSchema(), PER, name.trim());
    if (field.isMultiValued()) {
      throw Errors.badRequest(
          "facet.per needs one key in each document, and '"
              + name
              + "' may have several values or words. Name a single-valued string or number field,"
              + " such as the one that you collapse on.");
    }
    return new ProductKey(field, false, rb);
  }

  /** Takes null where the request names no field to group by, which is Solr's to refuse. */
  public static ProductKey ofGroups(String name, ResponseBuilder rb) {
    SolrFallback.when(name == null, "group.facet without a group.field");
    FacetField field = new FacetField(rb.req.getSchema(), GroupParams.GROUP_FIELD, name);
    SolrFallback.when(
        field.numbers != null || field.isMultiValued(),
        "group.facet on a key that is no single string");
    return new ProductKey(field, true, rb);
  }

  /** Refuses a request whose {@code facet.per} one of Solr's own components would ignore. */
  public static void requireOurComponents(ResponseBuilder rb) {
    SolrParams params = rb.req.getParams();
    if (params.get(PER, "").isBlank() || Requests.isShard(params)) {
      return;
    }
    for (SearchComponent component : rb.components) {
      Class<?> kind = component.getClass();
      if (kind == FacetComponent.class && params.getBool(FacetParams.FACET, false)) {
        throw ignoredBy("facet=true", "facet", "FacetComponent");
      } else if (kind == StatsComponent.class && params.getBool(StatsParams.STATS, false)) {
        throw ignoredBy("stats=true", "stats", "StatsComponent");
      } else if (kind == FacetModule.class
          && rb.req.getJSON() != null
          && rb.req.getJSON().get("facet") != null) {
        throw ignoredBy("json.facet", "facet_module", "JsonFacetComponent");
      }
    }
  }

  private static SolrException ignoredBy(String feature, String name, String className) {
    return Errors.badRequest(
        String.format(
            Locale.ROOT,
            "facet.per holds for %s too, which Solr's own component answers here. Add"
                + " <searchComponent name=\"%s\" class=\"lapidary.solr.%s\"/> to solrconfig.xml, or"
                + " give facet.per as a local parameter of the facets that it is meant for.",
            feature,
            name,
            className));
  }

  public String name() {
    return field.schemaField.getName();
  }

  /** The hits under some exclusions, with all the documents of each key. */
  public DocSet documents(Set<String> excluded) throws IOException {
    return isGroup ? Domains.of(rb).hits(excluded) : Domains.of(rb).variants(excluded, this);
  }

  /** Names the {@link #documents}, and how they are told apart. */
  public ResultKey key(Set<String> excluded) {
    return new ResultKey()
        .addKey(Domains.of(rb).key(excluded, isGroup ? null : this))
        .add(name())
        .add(keyless())
        .add(elevated());
  }

  /** Whether the {@link #documents} are found without the hits that Solr collects. */
  public boolean isCollapsed() {
    return !isGroup && Domains.of(rb).collapses(this);
  }

  /** Loaded once for all facets on the same documents. */
  public FieldView view(Counting counting, Docs docs, Demand demand) throws IOException {
    return counting.once(
        List.of(ProductKey.class, docs, demand.needsWholeField(), field.schemaField),
        () -> field.load(counting, demand));
  }

  public Tally tally(Counting counting, Docs docs, Demand demand) throws IOException {
    Query elevated = elevated();
    return Tally.ofKeys(
        docs,
        view(counting, docs, demand),
        keyless(),
        elevated == null ? null : counting.matching(Matches.uncached(elevated)));
  }

  /** Those of some documents that belong to anything that is counted. */
  public Docs counted(Counting counting, Docs docs) throws IOException {
    Query counted = counted();
    return counted == null ? docs : counting.both(docs, counting.matching(counted));
  }

  /** Matches the documents that belong to anything that is counted. Null stands for all. */
  public Query counted() {
    if (keyless() != Keyless.IGNORED) {
      return null;
    }
    Query keyed = new FieldExistsQuery(name());
    Query elevated = elevated();
    return elevated == null
        ? keyed
        : Matches.uncached(
            new BooleanQuery.Builder()
                .add(keyed, BooleanClause.Occur.SHOULD)
                .add(elevated, BooleanClause.Occur.SHOULD)
                .build());
  }

  /** Matches the documents without a key. */
  public Query lacking() {
    return new BooleanQuery.Builder()
        .add(new MatchAllDocsQuery(), BooleanClause.Occur.FILTER)
        .add(new FieldExistsQuery(name()), BooleanClause.Occur.MUST_NOT)
        .build();
  }

  /** Whether a filter is a collapse on this key. */
  public boolean isCollapsedBy(Query filter) {
    return filter instanceof CollapsingPostFilter
        && ((CollapsingPostFilter) filter).getField().equals(name());
  }

  /**
   * A filter that runs after the collapse judges a product by the one variant that was kept, and
   * which that is changes with each value that the user picks.
   */
  void refuseFiltersAfterCollapse(List<Query> filters) {
    List<Query> late = new ArrayList<>(filters);
    late.removeIf(filter -> !Matches.isPostFilter(filter));
    late.sort(Comparator.comparingInt(filter -> ((PostFilter) filter).getCost()));
    if (late.stream()
        .dropWhile(filter -> !isCollapsedBy(filter))
        .anyMatch(filter -> !(filter instanceof CollapsingPostFilter))) {
      throw Errors.badRequest(
          "facet.per cannot count for a filter that runs after the collapse on "
              + name()
              + ". Give that filter cost=99 or less, so that it applies to the variants.");
    }
  }

  private Stream<CollapsingPostFilter> collapses() {
    return Stream.ofNullable(rb.getFilters())
        .flatMap(List::stream)
        .filter(this::isCollapsedBy)
        .map(CollapsingPostFilter.class::cast);
  }

  /**
   * Solr's grouping takes the documents without a key for one group. Each collapse works on what
   * another has left, so the strictest holds.
   */
  private Keyless keyless() {
    return isGroup
        ? Keyless.TOGETHER
        : collapses()
            .map(ProductKey::keyless)
            .min(Comparator.naturalOrder())
            .orElse(Keyless.IGNORED);
  }

  private static Keyless keyless(CollapsingPostFilter collapse) {
    switch (SolrInternals.nullPolicyOf(collapse)) {
      case COLLAPSE:
        return Keyless.TOGETHER;
      case EXPAND:
        return Keyless.APART;
      default:
        return Keyless.IGNORED;
    }
  }

  /** The documents that a collapse keeps whatever their key. Null for none. */
  @SuppressWarnings("unchecked") // The elevation component leaves the indexed forms of the ids.
  private Query elevated() {
    Set<BytesRef> ids = (Set<BytesRef>) rb.req.getContext().get(QueryElevationComponent.BOOSTED);
    if (isGroup || ids == null || ids.isEmpty() || collapses().findAny().isEmpty()) {
      return null;
    }
    Query elevated = new TermInSetQuery(rb.req.getSchema().getUniqueKeyField().getName(), ids);
    if (collapses().allMatch(ProductKey::goesByBlocks)) {
      // That way has no setting for them, and leaves those without a key to its nullPolicy.
      return QueryUtils.combineQueryAndFilter(elevated, new FieldExistsQuery(name()));
    }
    String keepsAll = CollapsingQParserPlugin.COLLECT_ELEVATED_DOCS_WHEN_COLLAPSING;
    return rb.req.getParams().getBool(keepsAll, true) ? elevated : null;
  }

  private static boolean goesByBlocks(CollapsingPostFilter collapse) {
    return (IndexSchema.ROOT_FIELD_NAME.equals(collapse.getField())
            || CollapsingQParserPlugin.HINT_BLOCK.equals(collapse.hint))
        && keyless(collapse) != Keyless.TOGETHER;
  }
}
