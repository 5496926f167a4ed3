package lapidary.frontends;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Cores that are asked together with {@code shards=}, or one that is asked alone. */
public final class Shards implements AutoCloseable {
  private final List<Core> cores;

  /** The first core takes the requests. */
  public Shards(Core... cores) {
    this.cores = List.of(cores);
  }

  /** Adds a segment to each core. Products with one {@code work_s} stay together. */
  public void add(List<Map<String, Object>> products) {
    for (int shard = 0; shard < cores.size(); shard++) {
      cores.get(shard).add(partOf(products, shard, cores.size())).commit();
    }
  }

  static List<Map<String, Object>> partOf(
      List<Map<String, Object>> products, int shard, int shards) {
    return products.stream()
        .filter(product -> Math.floorMod(product.get("work_s").hashCode(), shards) == shard)
        .collect(Collectors.toList());
  }

  void delete(String query) {
    cores.forEach(core -> core.deleteByQuery(query).commit());
  }

  public Response request(String handler, Params request) {
    String all = cores.stream().map(Core::url).collect(Collectors.joining(","));
    return cores.get(0).request(handler, cores.size() == 1 ? request : request.add("shards", all));
  }

  @Override
  public void close() {
    cores.forEach(Core::close);
  }
}
