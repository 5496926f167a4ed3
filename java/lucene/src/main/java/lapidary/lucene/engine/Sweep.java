package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/**
 * Counts several tallies of one field in one pass, and picks the buckets that win by any of them.
 */
public final class Sweep {
  /** A bucket's key, which is null for the missing bucket, and its count in each tally. */
  public static final class Row {
    public final BytesRef key;
    public final int[] counts;

    private Row(BytesRef key, WireReader in, int tallies) {
      this.key = key;
      this.counts = new int[tallies];
      Arrays.setAll(counts, tally -> in.size());
    }
  }

  /** The winners, best first. The other fields are set only with {@link #whole}. */
  public static final class Result {
    public final List<Row> rows = new ArrayList<>();
    public Row missing;

    /** The field's values that have the prefix. */
    public long values;

    /** Those of them that occur in the domain, and the sum of their counts there. */
    public long valuesInDomain;

    public long sumOfCounts;
  }

  public boolean descending;
  public int keep = Integer.MAX_VALUE;

  /** Of the domain. */
  public int minCount;

  public BytesRef prefix = new BytesRef();

  /** Whether the missing bucket and the sums are wanted, which needs every value counted. */
  public boolean whole;

  /** Exactly these buckets, or null to choose by the settings above. */
  public List<BytesRef> listed;

  private final List<Tally> tallies = new ArrayList<>();
  private int[] order = {0};

  /** The domain is tally 0. The order is by key until another is chosen. */
  public Sweep(Tally domain) {
    tallies.add(domain);
  }

  /** Returns the tally's number. */
  public int add(Tally tally) {
    tallies.add(tally);
    return tallies.size() - 1;
  }

  public void orderByTally(int tally) {
    order = new int[] {1, tally};
  }

  public void orderByRelatedness(int foreground, int background, int leastCount) {
    order = new int[] {2, foreground, background, leastCount};
  }

  /** Minus infinity where either count is below {@code leastCount}. */
  public static double relatedness(
      int foreground, int foregroundSize, int background, int backgroundSize, int leastCount) {
    return Native.relatedness(foreground, foregroundSize, background, backgroundSize, leastCount);
  }

  public Result run(FieldView view) {
    WireWriter out = new WireWriter();
    out.list(tallies, tally -> tally.write(out));
    Arrays.stream(order).forEach(out::number);
    out.flag(descending)
        .number(keep)
        .number(Math.max(minCount, 0))
        .bytes(prefix)
        .flag(whole)
        .flag(listed != null);
    byte[] request = (listed == null ? out : out.list(listed, out::bytes)).finish();

    WireReader in =
        new WireReader(
            view.session.withRoom(() -> Native.terms(view.session.scope, view.handle, request)));
    Result result = new Result();
    for (int left = in.size(); left > 0; left--) {
      result.rows.add(new Row(in.bytes(), in, tallies.size()));
    }
    if (whole) {
      result.missing = new Row(null, in, tallies.size());
      result.values = in.number();
      result.valuesInDomain = in.number();
      result.sumOfCounts = in.number();
    }
    return result;
  }
}
