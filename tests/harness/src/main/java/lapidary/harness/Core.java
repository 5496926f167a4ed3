package lapidary.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** A client of one core. Searches return whatever Solr says; a failed update throws. */
public final class Core implements AutoCloseable {
  private final SolrProcess solr;
  private final String name;
  private final Http http;

  Core(SolrProcess solr, String name) {
    this.solr = solr;
    this.name = name;
    this.http = new Http(url(), solr.faults::check);
  }

  public String name() {
    return name;
  }

  /** The address of the core, which also serves as an entry of {@code shards}. */
  public String url() {
    return solr.url() + "/" + name;
  }

  public Http http() {
    return http;
  }

  /** Asks {@code /select}, where the demo's config has Lapidary. */
  public Response select(Params params) {
    return request("/select", params);
  }

  /** Asks {@code /stock}, where the demo's config has Solr's own components. */
  public Response stock(Params params) {
    return request("/stock", params);
  }

  public Response request(String handler, Params params) {
    return http.post(handler, params);
  }

  /** Adds documents: maps or JSON nodes, with any children under {@code _childDocuments_}. */
  public Core add(Collection<?> documents) {
    return update(documents);
  }

  /** Sends JSON as it stands: an array of documents, or an object of commands. */
  public Core updateJson(String json) {
    http.postJson("/update", Params.of(), json).ok();
    return this;
  }

  public Core deleteById(String... ids) {
    return update(Map.of("delete", List.of(ids)));
  }

  public Core deleteByQuery(String query) {
    return update(Map.of("delete", Map.of("query", query)));
  }

  public Core commit() {
    return update(Map.of("commit", Map.of()));
  }

  /** Merges down to this many segments, and commits. */
  public Core optimize(int maxSegments) {
    return update(Map.of("optimize", Map.of("maxSegments", maxSegments)));
  }

  public Core reload() {
    admin(Params.of("action", "RELOAD"));
    return this;
  }

  /** Reloads the core with another config. */
  public Core reload(ConfigSet config) {
    solr.home().configure(name, config);
    return reload();
  }

  /** Unloads the core and leaves its files. */
  public void unload() {
    admin(Params.of("action", "UNLOAD"));
  }

  /** One of the plugin's metrics, summed over the components of the core or of all its replicas. */
  public double metric(String metric) {
    return Build.isSolr10() ? fromPrometheus(metric) : fromRegistries(metric);
  }

  private double fromPrometheus(String metric) {
    String words = metric.replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    String ofCore = "\\{.*\\b(core|collection)=\"" + name + "\".*} \\S+";
    return solr.http()
        .get("/admin/metrics", Params.of("wt", "prometheus"))
        .ok()
        .text()
        .lines()
        .filter(Pattern.compile("solr_lapidary_" + words + "(_total)?" + ofCore).asMatchPredicate())
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  private double fromRegistries(String metric) {
    Params request = Params.of("group", "core", "regex", "QUERY\\..*\\.lapidary");
    JsonNode registries = solr.http().get("/admin/metrics", request).json().required("metrics");
    double sum = 0;
    for (Map.Entry<String, JsonNode> registry : registries.properties()) {
      if ((registry.getKey() + ".").startsWith("solr.core." + name + ".")) {
        sum +=
            registry.getValue().findValues(metric).stream().mapToDouble(JsonNode::asDouble).sum();
      }
    }
    return sum;
  }

  /** Unloads the core and deletes its files. Fails if it has had a fault that nobody injected. */
  @Override
  public void close() {
    double faults = metric("faults");
    admin(Params.of("action", "UNLOAD", "deleteInstanceDir", true));
    if (faults > 0 && !solr.faults.wasProvoked()) {
      throw new AssertionError("The metric faults of " + name + " is " + faults);
    }
  }

  private Core update(Object body) {
    return updateJson(Json.write(body));
  }

  private void admin(Params params) {
    solr.http().post("/admin/cores", params.add("core", name)).ok();
  }
}
