package lapidary.solr.shards;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.CountsRecorder;
import lapidary.lucene.engine.plan.DistinctRecorder;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.plan.Facet;
import lapidary.solr.request.Errors;
import lapidary.solr.request.FacetId;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * Finds out whether shards share the keys that some facets count, in which case their counts do not
 * add up. Each shard sends the least hashes of its keys, so the samples of all cover the same keys.
 */
final class SharedKeys extends Facet {
  private static final int SAMPLED = 1024;

  private final ProductKey key;

  /** The tags that are lifted from the hits. Null stands for the whole index. */
  private final Set<String> excluded;

  private final DistinctRecorder keys = new DistinctRecorder();

  /** Of groups, how many shards have the one that the documents without a key form. */
  private final CountsRecorder keyless = new CountsRecorder(1);

  private final Shape shape;

  private SharedKeys(FacetId id, ProductKey key, Set<String> excluded) {
    super(id);
    this.key = key;
    this.excluded = excluded;
    keys.sampled = SAMPLED;
    shape = Shape.ofPivot(List.of(), key.isGroup ? List.of(keys, keyless) : List.of(keys));
  }

  static String typeIn(Syntax syntax) {
    return syntax.section() + ".keys";
  }

  /** One for each key, on documents that include those of all the facets that count it. */
  static List<SharedKeys> of(Syntax syntax, List<? extends Facet> facets) {
    Map<List<String>, List<Facet>> byKey = new LinkedHashMap<>();
    for (Facet facet : facets) {
      if (facet.key() != null) {
        List<String> name = List.of(String.valueOf(facet.key().isGroup), facet.key().name());
        byKey.computeIfAbsent(name, first -> new ArrayList<>()).add(facet);
      }
    }
    List<SharedKeys> checks = new ArrayList<>();
    byKey.forEach(
        (name, counting) -> {
          Set<String> excluded = new TreeSet<>();
          counting.forEach(facet -> excluded.addAll(facet.excludedTags()));
          List<String> parts = new ArrayList<>(name);
          boolean isOfIndex = counting.stream().anyMatch(Facet::hasOwnDomain);
          parts.add(String.valueOf(isOfIndex));
          parts.addAll(excluded);
          FacetId id = new FacetId(typeIn(syntax), StrUtils.join(parts, ','), name.get(1));
          checks.add(new SharedKeys(id, counting.get(0).key(), isOfIndex ? null : excluded));
        });
    return checks;
  }

  /** Reads the text of the id that {@link #of} has made. */
  static SharedKeys parse(FacetId id, ResponseBuilder rb) {
    List<String> parts = StrUtils.splitSmart(id.text, ",", true);
    if (parts.size() < 3 || parts.get(1).isBlank()) {
      throw Protocol.malformed(id.type, "it names no key");
    }
    ProductKey key =
        Boolean.parseBoolean(parts.get(0))
            ? ProductKey.ofGroups(parts.get(1), rb)
            : ProductKey.per(parts.get(1), rb);
    return new SharedKeys(
        id,
        key,
        Boolean.parseBoolean(parts.get(2)) ? null : Set.copyOf(parts.subList(3, parts.size())));
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Stream<FacetField> fields() {
    return Stream.of(key.field);
  }

  @Override
  public boolean isSolrs() {
    return key.isGroup;
  }

  @Override
  protected Demand.Fallback fallback() {
    return Demand.Fallback.NONE;
  }

  @Override
  protected void addInputs(ResultKey inputs) {
    inputs.add(excluded == null).addKey(key.key(excluded == null ? Set.of() : excluded));
  }

  @Override
  protected Sources sources(Counting counting, Demand demand) throws IOException {
    Docs docs = excluded == null ? counting.liveDocs() : counting.docs(key.documents(excluded));
    Sources sources =
        new Sources(
            key.isGroup
                ? key.tally(counting, docs, demand.on(docs))
                : Tally.ofDocuments(docs, Caching.NEVER));
    if (key.isGroup) {
      keyless.bind(sources, counting.matching(key.lacking()));
    }
    keys.bind(sources, key.view(counting, docs, demand.on(docs)));
    return sources;
  }

  /**
   * Whether keys are shared. Solr answers {@code group.facet} all the same, so that is not refused.
   */
  @Override
  public Boolean result(Bucket root) {
    boolean areShared = root.get(keys).keysOfField > 0 || (key.isGroup && root.get(keyless)[0] > 1);
    if (areShared && !key.isGroup) {
      throw Errors.badRequest("facet.per cannot count across these shards: " + problem() + ".");
    }
    return areShared;
  }

  String problem() {
    return "documents with the same "
        + key.name()
        + (key.isGroup ? ", or without one," : "")
        + " lie on several shards, and would count once on each. Route by the key, with ids such"
        + " as KEY!ID or with router.field="
        + key.name()
        + ", and index again";
  }
}
