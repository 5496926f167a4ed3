package lapidary.lucene.engine.plan;

import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** What a {@link Question} wants of one bucket besides its count. */
public final class Ask {
  private final Node node;
  private final boolean wantsRecords;
  private final boolean wantsAllBelow;
  private final Map<BytesRef, Ask> named =
      new TreeMap<>(Comparator.nullsFirst(Comparator.naturalOrder()));

  private Ask(Node node, boolean wantsRecords, boolean wantsAllBelow) {
    this.node = node;
    this.wantsRecords = wantsRecords;
    this.wantsAllBelow = wantsAllBelow;
  }

  public static Ask whole(Node node) {
    return new Ask(node, true, true);
  }

  /** Nothing under the bucket is wanted until it is named. */
  public static Ask only(Node node, boolean wantsRecords) {
    return new Ask(node, wantsRecords, false);
  }

  /** Takes null for the missing bucket. Returns false if the key was named before. */
  public boolean name(BytesRef key, Ask below) {
    return named.put(key, below) == null;
  }

  public void nameBranch(Ask branch) {
    name(branch.node.key, branch);
  }

  void write(WireWriter out) {
    boolean lists = wantsAllBelow && node.level != null;
    out.flag(wantsRecords && !node.recorders.isEmpty()).flag(lists);
    if (lists) {
      writeListing(out, node);
    }
    out.number(named.size());
    named.forEach((key, below) -> below.write(out.optionalBytes(key)));
  }

  /** The level's own page, with everything under each of its buckets. */
  static void writeListing(WireWriter out, Node node) {
    Objects.requireNonNullElseGet(node.level, Level::new).writePage(out);
    out.number(-1).number(0);
  }
}
