package lapidary.operations;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import lapidary.harness.Params;
import lapidary.harness.Patience;
import lapidary.harness.Response;
import lapidary.harness.SolrProcess;

/** An endless request over shards, which is counting by the time it has been constructed. */
final class CancellableRequest {
  private final Params id = Params.of("queryUUID", UUID.randomUUID());
  private final SolrProcess solr;
  private final CompletableFuture<Response> response;

  CancellableRequest(SolrProcess solr) {
    this.solr = solr;
    Params request = Warehouse.overShards(solr, Questions.ENDLESS.add("canCancel", true).and(id));
    // Solr fails on a cancellable request that has no query string.
    response =
        CompletableFuture.supplyAsync(() -> solr.core("large").http().get("/select", request));
    Patience.await("native counting", () -> response.isDone() || countingThreads() == 2);
  }

  private long countingThreads() {
    return Pattern.compile("Native\\.answer")
        .matcher(solr.http().get("/admin/info/threads", Params.of()).text())
        .results()
        .count();
  }

  /** Cancels it, and returns its response. */
  Response cancel() {
    // Outside SolrCloud, Solr's handler needs `shards`, and yet cannot pass the call on to them.
    for (String shard : List.of("large", "small")) {
      solr.core(shard).http().get("/tasks/cancel", Warehouse.overShards(solr, id)).ok();
    }
    return response.join();
  }
}
