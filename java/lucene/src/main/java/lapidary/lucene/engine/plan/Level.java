package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import lapidary.lucene.engine.Wire.Exactness;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** How the buckets of one level of a facet are chosen. */
public final class Level {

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

  /** Equal for filters that pass the same keys. Without it, a filtered reply is not cached. */
  public Object filterSettings;

  /** Exactly these buckets in this order, or null to choose by the settings above. */
  public List<BytesRef> listed;

  public Exactness exactness = Exactness.ON;

  /** Across shards: a shard is first asked for the limit times this ratio, plus this count. */
  public double overrequestRatio = 1.5;

  public int overrequestCount = 10;

  /** Chooses again among the chosen buckets, by its order, offset and limit. Null for none. */
  public Level resort;

  /** The place after the last bucket that is shown, where there is a limit. */
  public long end() {
    return (long) offset + limit;
  }

  /**
   * Takes over what a coordinator's {@link #write} wrote, since Solr changes some options on the
   * way to a shard. Returns false if this level leaves out values by other means.
   */
  boolean adopt(WireReader in, Node chosen) {
    order = Order.read(in, chosen);
    offset = in.size();
    limit = Math.toIntExact(in.number());
    minCount = in.size();
    missing = in.flag();
    boolean hasSamePrefix = prefix.bytesEquals(new BytesRef(in.ownBytes()));
    boolean hasFilter = in.flag();
    listed = in.flag() ? new ArrayList<>() : null;
    for (int left = listed == null ? 0 : in.size(); left > 0; left--) {
      listed.add(new BytesRef(in.ownBytes()));
    }
    exactness = in.tag(Exactness.values());
    overrequestRatio = in.floating();
    overrequestCount = (int) in.floating();
    return hasSamePrefix && hasFilter == (filter != null);
  }

  /** Writes all but the {@link #resort}. {@code chosen} is the node of the level's buckets. */
  void write(WireWriter out, Node chosen) {
    writeChoice(out, chosen);
    out.flag(missing).bytes(prefix).flag(filter != null).flag(listed != null);
    if (listed != null) {
      out.list(listed, out::bytes);
    }
    out.tag(exactness).floating(overrequestRatio).floating(overrequestCount);
  }

  void writeChoice(WireWriter out, Node chosen) {
    order.write(out, chosen);
    writePage(out);
  }

  void writePage(WireWriter out) {
    out.number(offset).number(limit < 0 ? -1L : limit).number(Math.max(minCount, 0));
  }
}
