package lapidary.testing;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import lapidary.model.Bucket;
import lapidary.model.Catalogue;
import lapidary.model.Doc;
import lapidary.model.FacetRequest;

/** A core and the model of its index. Each edit goes to both and is committed. */
public final class Shop {
  private static final Map<String, Core> SHARED_CORES = new HashMap<>();

  private final Core core;
  private final Catalogue catalogue = new Catalogue();
  private final Map<String, Collection<String>> indexedValues = new HashMap<>();

  /** A shop on an empty core. */
  public Shop(Core core) {
    this.core = core;
  }

  /** An empty shop that keeps the segment of each commit. Valid until the next call. */
  public static Shop withoutMerges() {
    return emptied("without merges", ConfigSet.demo().withoutMerges());
  }

  /** An empty shop with Solr's default merge policy. Valid until the next call. */
  public static Shop withMerges() {
    return emptied("with merges", ConfigSet.demo());
  }

  /** Emptying a core is much quicker than creating one. */
  private static Shop emptied(String kind, ConfigSet config) {
    Core core = SHARED_CORES.computeIfAbsent(kind, unused -> SharedSolr.newCore(config));
    return new Shop(core.deleteByQuery("*:*").commit());
  }

  /** The core, for requests that the shop has no method for. */
  public Core core() {
    return core;
  }

  /** The model. */
  public Catalogue catalogue() {
    return catalogue;
  }

  /** Adds the documents as one segment. */
  public void add(Doc... docs) {
    add(List.of(docs));
  }

  /** Adds the documents as one segment. */
  public void add(List<Doc> docs) {
    catalogue.addSegment(docs);
    core.add(docs.stream().map(Doc::toMap).collect(Collectors.toList()));
    commit();
  }

  /** Deletes products with their SKUs, as a delete by id does. */
  public void deleteBlocks(String... ids) {
    List.of(ids).forEach(catalogue::deleteBlock);
    core.deleteById(ids);
    commit();
  }

  /** Deletes just these documents, as a delete by query does. */
  public void deleteOnly(String... ids) {
    List.of(ids).forEach(catalogue::deleteOnly);
    core.deleteByQuery("{!terms f=id}" + String.join(",", ids));
    commit();
  }

  /** Merges the index into one segment. */
  public void merge() {
    catalogue.merge();
    core.optimize(1);
    indexedValues.clear();
  }

  /** The answer to a good request. */
  public Answer select(Params params) {
    return new Answer(core.select(params));
  }

  /** Stock Solr's answer to a good request. */
  public Answer stock(Params params) {
    return new Answer(core.stock(params));
  }

  /** Asserts that a request gets a 400 whose message holds all these words. */
  public void assertRefuses(Params request, String... named) {
    String message = refusal(request);
    for (String word : named) {
      assertTrue(request + " should name " + word + ": " + message, message.contains(word));
    }
  }

  /** The message of the 400 that a bad request must get. */
  public String refusal(Params params) {
    Response response = core.select(params);
    assertEquals(response.toString(), 400, response.status());
    return response.errorMessage();
  }

  /** Asserts the keys, values, counts and order of all facets of a request. */
  public void assertAgreesWithModel(FacetRequest request) {
    Params params = request.parameters().add("rows", 0);
    Map<String, List<Bucket>> expected = request.expected(catalogue, this::indexedValues);
    Answer answer = select(params);
    assertEquals(params.toString(), List.copyOf(expected.keySet()), answer.facetKeys());
    expected.forEach(
        (key, buckets) -> assertEquals(key + " of " + params, buckets, answer.facet(key)));
  }

  /**
   * The values that Solr's own {@code facet.field} lists. Those of deleted documents linger until
   * Lucene drops them, at a time that the model cannot know.
   */
  Collection<String> indexedValues(String field) {
    Params all =
        Params.of("q", "*:*", "rows", 0, "facet", true, "facet.field", field, "facet.limit", -1);
    return indexedValues.computeIfAbsent(
        field, unused -> core.stock(all).facetField(field).keySet());
  }

  private void commit() {
    core.commit();
    indexedValues.clear();
  }
}
