package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.Wire.RelatednessScore;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;

/**
 * How far a bucket's share of a foreground departs from its share of a background. Solr rounds the
 * least popularity in one way where it sweeps and in another where it does not, so there are two
 * scores.
 */
public final class RelatednessRecorder extends Recorder<RelatednessRecorder.Relatedness> {
  /** The counts are the bucket's, and the sizes those of the whole sets. */
  public static final class Relatedness {
    public final long foregroundCount;
    public final long foregroundSize;
    public final long backgroundCount;
    public final long backgroundSize;
    private final double sweptScore;
    private final double unsweptScore;

    private Relatedness(WireReader in) {
      foregroundCount = in.number();
      foregroundSize = in.number();
      backgroundCount = in.number();
      backgroundSize = in.number();
      sweptScore = in.floating();
      unsweptScore = in.floating();
    }

    public double score(boolean swept) {
      return swept ? sweptScore : unsweptScore;
    }
  }

  private final double minPopularity;

  public RelatednessRecorder(double minPopularity) {
    super(RecordKind.RELATEDNESS);
    this.minPopularity = minPopularity;
  }

  public Order order(boolean swept, boolean descending) {
    return Order.by(
        this, (swept ? RelatednessScore.SWEPT : RelatednessScore.UNSWEPT).ordinal(), descending);
  }

  /** The foreground is narrowed to so many of the nearest enclosing buckets. */
  public void bind(Sources sources, Tally foreground, int enclosing, Tally background) {
    sources.bind(
        this,
        out -> {
          out.object(foreground.docs).number(enclosing).tag(foreground.caching);
          out.object(background.docs).number(0).tag(background.caching);
        });
  }

  @Override
  boolean hasSharedSettings() {
    return false;
  }

  @Override
  void writeSettings(WireWriter out) {
    out.floating(minPopularity);
  }

  @Override
  Relatedness read(WireReader in) {
    return new Relatedness(in);
  }
}
