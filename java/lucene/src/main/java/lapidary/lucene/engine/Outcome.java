package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.util.BytesRef;

/** What became of one facet of a {@link Plan}. One may fail and leave the others whole. */
public final class Outcome {
  /** In the order of the bits of Rust's {@code Kernel}. */
  private static final List<String> KERNELS =
      List.of("stamp", "bitwise", "histogram", "sort", "complement", "leaders", "joint", "record");

  /** In the order of the numbers in {@code write_head}. */
  private enum Status {
    ANSWERED,
    OVER_BUDGET,
    TOO_MANY_BUCKETS,
    STOPPED,
    INVALID,
    OVERSIZE,
    TOO_MANY_BYTES
  }

  public final int cacheHits;
  public final long nanos;
  private final Question question;
  private final long kernels;
  private final Status status;
  private final int length;

  /** The size of the piece of memory that could not be had, or 0. */
  final long neededBytes;

  /** The reply, or else the message of the failure. */
  private BytesRef bytes;

  private Outcome(WireReader in, Question question) {
    this.question = question;
    kernels = in.number();
    cacheHits = in.size();
    nanos = in.number();
    status = Status.values()[in.size()];
    neededBytes = status == Status.ANSWERED ? 0 : in.number();
    length = in.size();
    bytes = status == Status.ANSWERED ? null : in.take(length);
  }

  static List<Outcome> readAll(byte[] all, List<Question> questions) {
    WireReader in = new WireReader(all);
    List<Outcome> outcomes = new ArrayList<>();
    questions.forEach(question -> outcomes.add(new Outcome(in, question)));
    for (Outcome outcome : outcomes) {
      outcome.bytes = outcome.status == Status.ANSWERED ? in.take(outcome.length) : outcome.bytes;
    }
    return outcomes;
  }

  public List<String> kernels() {
    return IntStream.range(0, KERNELS.size())
        .filter(bit -> (kernels >> bit & 1) != 0)
        .mapToObj(KERNELS::get)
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
    return Bucket.decode(new WireReader(answered()), question.about);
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
