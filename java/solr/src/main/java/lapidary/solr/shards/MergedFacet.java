package lapidary.solr.shards;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Wire.Exactness;
import lapidary.lucene.engine.plan.Merge;
import lapidary.lucene.engine.plan.Question;
import lapidary.solr.plan.Facet;
import lapidary.solr.plan.ResultCache;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.util.BytesRef;

/** One facet on its way from the shards, and what stands between its result and a single core's. */
final class MergedFacet {
  private static final int EXACT_PERCENTILE_VALUES = 1000;

  /** Past this, an index changes faster than the rounds go. */
  private static final int MOST_RESTARTS = 3;

  final Merge merge;

  /**
   * Null unless the result may differ from a single core's. It ends with a cure, if there is one.
   */
  private String doubt;

  private final int maxProofMb;

  /** What each shard has counted on. */
  private final String[] readers;

  private final int[] restarts;

  /** Of each shard's first reply, and null where that has none. */
  private final Long[] replyIds;

  /** Null unless the result may be cached. */
  private ResultKey key;

  MergedFacet(Facet facet, int shards, int shortList, int maxProofMb) {
    this.maxProofMb = maxProofMb;
    long proofBytes =
        facet instanceof SharedKeys
            ? 0
            : facet.exactness() == Exactness.ON ? -1 : (long) maxProofMb << 20;
    merge = new Merge(facet.shape(), shards, EXACT_PERCENTILE_VALUES, shortList, proofBytes);
    readers = new String[shards];
    restarts = new int[shards];
    replyIds = new Long[shards];
  }

  /** Figures from two replicas, or from before and after a commit, do not belong together. */
  void add(int shard, Protocol.Reply reply) {
    if (reply.bytes == null) {
      merge.giveUpProof();
      return;
    }
    boolean hasChanged = readers[shard] != null && !readers[shard].equals(reply.reader);
    if (hasChanged && restarts[shard]++ < MOST_RESTARTS) {
      readers[shard] = null;
      key = null;
      merge.restart(shard);
      return;
    } else if (hasChanged) {
      doubt = "the index of a shard kept changing between the rounds. Ask again";
    }
    replyIds[shard] = merge.rounds() == 1 ? reply.id : null;
    readers[shard] = reply.reader;
    merge.add(shard, reply.bytes);
  }

  /** For a shard that has not answered. What it said before still holds, if no more is needed. */
  void miss(int shard) {
    if (merge.isProving()) {
      merge.giveUpProof();
      doubt = "a shard did not answer the question for the proof. The counts shown are complete";
      return;
    } else if (readers[shard] != null) {
      doubt = "a shard whose hits are shown has dropped out, and is not counted. Ask again";
    }
    bypassCache(shard);
    merge.leaveOut(shard);
  }

  /** For a shard whose replies may not be those that their ids stand for. */
  void bypassCache(int shard) {
    key = null;
    replyIds[shard] = null;
  }

  /** The next step of the merge. Shards that repeat their first replies are asked nothing more. */
  Map<Integer, Question> nextQuestions(Counting counting, ResultCache cache) throws IOException {
    if (merge.rounds() == 1 && !Arrays.asList(replyIds).contains(null)) {
      key = new ResultKey().add(merge.settings()).add(List.of(replyIds)).add(List.of(readers));
      BytesRef known = cache.findMerged(key);
      if (known != null) {
        merge.finishWith(known);
        return Map.of();
      }
    }
    merge.requireHeap();
    Map<Integer, Question> questions =
        counting.retryingAlone(own -> merge.nextQuestions(own.session));
    if (key != null && merge.result() != null && doubt() == null) {
      cache.keepMerged(key, merge.encodedResult());
    }
    return questions;
  }

  void runOutOfTime() {
    merge.giveUpProof();
    doubt = "the request's limits left no time for the proof. The counts shown are complete";
  }

  String doubt() {
    return doubt != null || !merge.hasGivenUpProof()
        ? doubt
        : "the proof would take more than maxProofMB ("
            + maxProofMb
            + "). The counts shown are complete, but a value may be missing, and a number of"
            + " distinct values is an estimate. Set facet.exact=true to pay for the proof";
  }
}
