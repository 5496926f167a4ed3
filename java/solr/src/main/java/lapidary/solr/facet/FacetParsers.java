package lapidary.solr.facet;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.solr.domain.Operator;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Limits;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.ShardBrief;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.DateRangeField;
import org.apache.solr.schema.FieldType;
import org.apache.solr.schema.SchemaField;

/** Reads the parameters that name facets. */
public final class FacetParsers {
  public static final List<String> PLAIN_TYPES =
      List.of(FacetParams.FACET_FIELD, FacetParams.FACET_PIVOT, TreeFacet.PARAMETER);
  public static final List<String> CHILD_TYPES =
      List.of("child.facet.field", "child.facet.range", "child.facet.pivot", "child.facet.tree");

  private final ResponseBuilder rb;
  private final Limits limits;

  public FacetParsers(ResponseBuilder rb, Limits limits) {
    this.rb = rb;
    this.limits = limits;
  }

  /** The request's facets of one type that are not simply left to Solr's component. */
  public List<FacetParam> wanted(String type) {
    if (CHILD_TYPES.contains(type)) {
      return rb.req.getParams().get(type) == null || Operator.of(rb).forbidsFacets()
          ? List.of()
          : named(type);
    } else if (!rb.doFacets) {
      return List.of();
    } else if (type.equals(TreeFacet.PARAMETER)) {
      return named(type);
    } else if (type.equals(FacetParams.FACET_PIVOT)) {
      return sharedWithSolr(type).stream()
          .filter(pivot -> !PivotFacet.namesOnlyFields(pivot, rb.req.getSchema()))
          .collect(Collectors.toList());
    }
    // Otherwise a field is counted inside Solr's component, by NativeFieldFacets.
    return !rb.isDistributed()
        ? List.of()
        : sharedWithSolr(type).stream()
            .filter(FacetParsers::needsOurMerger)
            .collect(Collectors.toList());
  }

  /** Refuses ranges of Solr's own that are too many, before Solr lists them. */
  public void limitSolrsRanges() {
    SolrParams params = rb.req.getParams();
    if (!params.getBool(FacetParams.FACET, false) || !ShardBrief.isNativeWanted(params)) {
      return;
    }
    for (FacetParam range : sharedWithSolr(FacetParams.FACET_RANGE)) {
      SchemaField field = rb.req.getSchema().getFieldOrNull(range.value);
      FieldType type = field == null ? null : field.getType();
      NumberKind kind =
          type == null
              ? null
              : type instanceof DateRangeField ? NumberKind.DATE : NumberKind.of(type);
      if (kind != null) {
        SolrParams options = SolrParams.wrapDefaults(range.local, params);
        limits.spendBuckets(RangeCount.estimate(kind, options, range.value, limits.bucketsLeft()));
      }
    }
  }

  /** Throws a {@link PassOn} only for a facet that Solr can answer. */
  public Facet parse(FacetParam param) {
    if (isSolrs(param)) {
      PassOn.when(sharesKey(param), "facets with one key");
      return PassOn.orSolr(rb.req, () -> create(param));
    }
    try {
      return create(param);
    } catch (PassOn e) {
      throw unsupported(param, e);
    }
  }

  /** Solr's coordinator makes one result of such facets, and one core tells them apart by order. */
  private boolean sharesKey(FacetParam param) {
    return sharedWithSolr(param.type).stream().filter(other -> other.key.equals(param.key)).count()
        > 1;
  }

  public static boolean isSolrs(FacetParam param) {
    return param.type.equals(FacetParams.FACET_FIELD)
        || (param.type.equals(FacetParams.FACET_PIVOT) && !PivotFacet.isOnlyOurs(param));
  }

  public static SolrException unsupported(FacetParam param, PassOn reason) {
    return Errors.badRequest(
        param.type
            + "="
            + param.text
            + " cannot be combined with "
            + reason.getMessage()
            + ". Leave that out, or ask for it in a facet of its own.");
  }

  private Facet create(FacetParam param) {
    switch (param.type.substring(param.type.lastIndexOf('.') + 1)) {
      case "field":
        FieldFacet facet = new FieldFacet(param, rb.req.getSchema());
        if (!param.isChild()) {
          SolrHabits habits = new SolrHabits(facet.field, facet.options);
          habits.apply(facet.level);
          PassOn.when(habits.capsCounts, "facet.exists across shards");
        }
        return facet;
      case "range":
        return new RangeFacet(param, rb.req, limits);
      case "pivot":
        return new PivotFacet(param, rb, limits);
      default:
        return new TreeFacet(param, rb, limits);
    }
  }

  /** The request's facets of one type, without repeats. Two different ones may not share a key. */
  private List<FacetParam> named(String type) {
    SolrParams params = rb.req.getParams();
    List<FacetParam> facets = FacetParam.all(type, params);
    Map<String, FacetParam> byKey = new HashMap<>();
    if (!facets.isEmpty() && facets.get(0).isChild() && params.getBool(FacetParams.FACET, false)) {
      FacetParam.all(type.substring("child.".length()), params)
          .forEach(plain -> byKey.put(plain.key, plain));
    }
    facets.removeIf(
        facet -> {
          FacetParam earlier = byKey.putIfAbsent(facet.key, facet);
          if (earlier != null && !earlier.repeats(facet)) {
            throw Errors.badRequest(
                "A "
                    + earlier.type
                    + " and a "
                    + facet.type
                    + " both have the key '"
                    + facet.key
                    + "'. Give one of them another, as in "
                    + facet.type
                    + "={!key=other}"
                    + facet.value);
          }
          return earlier != null;
        });
    return facets;
  }

  /**
   * The request's facets of a type that Solr has too. One that does not parse is Solr's to refuse.
   */
  private List<FacetParam> sharedWithSolr(String type) {
    try {
      return FacetParam.all(type, rb.req.getParams());
    } catch (SolrException unparsable) {
      return List.of();
    }
  }

  /** Whether Solr's coordinator would not give what a {@code facet.field} asks for. */
  private static boolean needsOurMerger(FacetParam field) {
    return field.local.get(CommonParams.TERMS) == null
        && (field.hasLocalOptions() || new Options(field, field.value).flag("exact", false));
  }
}
