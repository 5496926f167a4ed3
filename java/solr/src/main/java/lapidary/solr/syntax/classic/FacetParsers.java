package lapidary.solr.syntax.classic;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.solr.domain.Operator;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Limits;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.schema.NumberKind;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.DateRangeField;
import org.apache.solr.schema.FieldType;
import org.apache.solr.schema.SchemaField;

/** Reads the parameters that name facets. */
final class FacetParsers {
  static final List<String> PLAIN_TYPES =
      List.of(FacetParams.FACET_FIELD, FacetParams.FACET_PIVOT, TreeFacet.PARAMETER);
  static final List<String> CHILD_TYPES =
      List.of("child.facet.field", "child.facet.range", "child.facet.pivot", "child.facet.tree");

  private final ResponseBuilder rb;
  private final Limits limits;

  FacetParsers(ResponseBuilder rb, Limits limits) {
    this.rb = rb;
    this.limits = limits;
  }

  /** The request's facets of one type that are not simply left to Solr's component. */
  List<FacetParam> wanted(String type) {
    if (CHILD_TYPES.contains(type)) {
      return rb.req.getParams().get(type) == null || Operator.of(rb).forbids(FacetParams.FACET)
          ? List.of()
          : named(type);
    } else if (!rb.doFacets) {
      return List.of();
    } else if (type.equals(TreeFacet.PARAMETER)) {
      return named(type);
    } else if (type.equals(FacetParams.FACET_PIVOT)) {
      return sharedWithSolr(type);
    }
    // Otherwise a field is one of the SharedFacets.
    return !rb.isDistributed()
        ? List.of()
        : sharedWithSolr(type).stream()
            .filter(FacetParsers::needsOurMerger)
            .collect(Collectors.toList());
  }

  /** Refuses ranges of Solr's own that are too many, before Solr lists them. */
  void limitSolrsRanges() {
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
  ClassicFacet parse(FacetParam param) {
    if (isSolrs(param)) {
      PassOn.when(sharesKey(param), "facets with one key");
      return PassOn.orSolr(rb.req, () -> create(param));
    }
    try {
      return create(param);
    } catch (PassOn e) {
      throw Errors.unsupported(param, e);
    }
  }

  /** Solr's coordinator makes one result of such facets, and one core tells them apart by order. */
  private boolean sharesKey(FacetParam param) {
    return sharedWithSolr(param.type).stream().filter(other -> other.key.equals(param.key)).count()
        > 1;
  }

  boolean isSolrs(FacetParam param) {
    return param.type.equals(FacetParams.FACET_FIELD)
        || (param.type.equals(FacetParams.FACET_PIVOT)
            && (!PivotFacet.isOnlyOurs(param)
                || PivotFacet.namesOnlyFields(param, rb.req.getSchema())));
  }

  private ClassicFacet create(FacetParam param) {
    switch (param.type.substring(param.type.lastIndexOf('.') + 1)) {
      case "field":
        return FieldFacet.ofOurs(param, rb);
      case "range":
        return new RangeFacet(param, rb, limits);
      case "pivot":
        PassOn.when(
            isSolrs(param) && PivotFacet.isOnlyOurs(param), "a field whose name starts with $");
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
  List<FacetParam> sharedWithSolr(String type) {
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
