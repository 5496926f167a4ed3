package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.OversizeException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.lucene.engine.TooManyBytesException;
import lapidary.lucene.engine.Wire.Kernel;
import lapidary.lucene.engine.Wire.Status;
import lapidary.lucene.engine.jni.WireReader;
import org.apache.lucene.util.BytesRef;

/** What became of one facet of a {@link Plan}. One may fail and leave the others whole. */
public final class Outcome {

  public final int cacheHits;
  public final long nanos;

  /** Of a {@link #reply}: how many buckets it has below its root, and how deep they go. */
  public final long buckets;

  public final int depth;

  private final Question question;
  private final long kernels;
  private final Status status;
  private final int length;

  /** The size of the piece of memory that could not be had, or 0. */
  final long neededBytes;

  /** The reply, or else the message of the failure. */
  private BytesRef bytes;

  /** Null unless a merger has decoded the reply already. */
  private Bucket root;

  private Outcome(WireReader in, Question question) {
    this.question = question;
    kernels = in.number();
    cacheHits = in.size();
    nanos = in.number();
    status = in.tag(Status.values());
    neededBytes = in.number();
    buckets = in.number();
    depth = in.size();
    length = in.size();
    bytes = status == Status.ANSWERED ? null : in.take(length);
  }

  private Outcome(Outcome original, BytesRef reply, Question question) {
    this.question = question;
    kernels = 0;
    cacheHits = 0;
    nanos = 0;
    status = Status.ANSWERED;
    neededBytes = 0;
    buckets = original.buckets;
    depth = original.depth;
    length = reply.length;
    bytes = reply;
  }

  /** The size of a reply that can be kept, or else -1. */
  public int replyBytes() {
    return status == Status.ANSWERED && root == null ? length : -1;
  }

  /** A copy that holds nothing of its request, and that answers equal questions. */
  public Function<Question, Outcome> detached() {
    Outcome kept = new Outcome(this, BytesRef.deepCopyOf(bytes), null);
    return equal -> new Outcome(kept, kept.bytes, equal);
  }

  /** This reply, which was the last that a merger needed, with the merger's result. */
  public Outcome mergedInto(Bucket result) {
    root = result;
    return this;
  }

  public static List<Outcome> readAll(byte[] all, List<Question> questions) {
    WireReader in = new WireReader(all);
    List<Outcome> outcomes = new ArrayList<>();
    questions.forEach(question -> outcomes.add(new Outcome(in, question)));
    for (Outcome outcome : outcomes) {
      outcome.bytes = outcome.status == Status.ANSWERED ? in.take(outcome.length) : outcome.bytes;
    }
    return outcomes;
  }

  public List<String> kernels() {
    return Arrays.stream(Kernel.values())
        .filter(kernel -> (kernels >> kernel.ordinal() & 1) != 0)
        .map(kernel -> kernel.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.toList());
  }

  public boolean isOverBudget() {
    return status == Status.OVER_BUDGET || status == Status.OVERSIZE;
  }

  public Outcome requireRoom() {
    if (status == Status.OVERSIZE) {
      throw new OversizeException(bytes.utf8ToString());
    } else if (isOverBudget()) {
      throw new OverBudgetException(bytes.utf8ToString());
    }
    return this;
  }

  /** The bucket of all the facet's documents. Throws what the facet failed of. */
  public Bucket root() {
    return root != null ? root : Bucket.decode(new WireReader(answered()), question.about);
  }

  /** For a {@link Merge}. Throws what the facet failed of. */
  public byte[] reply() {
    return BytesRef.deepCopyOf(answered()).bytes;
  }

  private BytesRef answered() {
    switch (requireRoom().status) {
      case ANSWERED:
        return bytes;
      case TOO_MANY_BUCKETS:
        throw new TooManyBucketsException(bytes.utf8ToString());
      case TOO_MANY_BYTES:
        throw new TooManyBytesException(bytes.utf8ToString());
      case STOPPED:
        throw new StoppedException(bytes.utf8ToString());
      default:
        throw new IllegalArgumentException(bytes.utf8ToString());
    }
  }
}
