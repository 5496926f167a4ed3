package lapidary.lucene.engine;

import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.util.BytesRef;

/** How the buckets of one level of a facet are chosen. */
public final class Level {
  /** Across shards: whether the result has to be that of a single core. In Rust's order. */
  public enum Exactness {
    OFF,
    ON,
    /** For as long as the proof stays within what the {@link Merge} may spend on it. */
    BOUNDED
  }

  public Order order = Order.INDEX;
  public int offset;

  /** Negative for no limit. */
  public int limit = -1;

  public int minCount;

  /** Whether there is a bucket for the documents without a value. */
  public boolean missing;

  public BytesRef prefix = new BytesRef();

  /** A test for keys, or null. */
  public Predicate<BytesRef> filter;

  /** Exactly these buckets in this order, or null to choose by the settings above. */
  public List<BytesRef> listed;

  public Exactness exactness = Exactness.ON;

  /** Across shards: a shard is first asked for the limit times this ratio, plus this count. */
  public double overrequestRatio = 1.5;

  public int overrequestCount = 10;

  /** Chooses again among the chosen buckets, by its order, offset and limit. Null for none. */
  public Level resort;

  /** The place after the last bucket that is shown, where there is a limit. */
  long end() {
    return (long) offset + limit;
  }

  /**
   * Passes over what another core's {@link #write} wrote, and tells whether it leaves out values by
   * the same means. It takes over the window, which decides what is loaded.
   */
  boolean follow(WireReader in) {
    if (Long.compareUnsigned(in.number(), Order.BY_RECORD) >= 0) {
      in.number();
      in.number();
      in.flag();
    }
    offset = in.size();
    limit = Math.toIntExact(in.number());
    minCount = in.size();
    in.flag();
    boolean hasSamePrefix = prefix.bytesEquals(new BytesRef(in.ownBytes()));
    boolean hasFilter = in.flag();
    for (int listed = in.flag() ? in.size() : 0; listed > 0; listed--) {
      in.ownBytes();
    }
    in.number();
    in.floating();
    in.floating();
    return hasSamePrefix && hasFilter == (filter != null);
  }

  /** Writes all but the {@link #resort}. {@code chosen} is the node of the level's buckets. */
  void write(WireWriter out, Node chosen) {
    writeChoice(out, chosen);
    out.flag(missing).bytes(prefix).flag(filter != null).flag(listed != null);
    if (listed != null) {
      out.list(listed, out::bytes);
    }
    out.number(exactness.ordinal()).floating(overrequestRatio).floating(overrequestCount);
  }

  void writeChoice(WireWriter out, Node chosen) {
    order.write(out, chosen);
    writeWindow(out);
  }

  void writeWindow(WireWriter out) {
    out.number(offset).number(limit < 0 ? -1L : limit).number(Math.max(minCount, 0));
  }
}
