package lapidary.lucene;

import org.apache.lucene.facet.FacetsCollectorManager;

/** Gives each slice of a search a {@link BitSetCollector}, and joins their hits. */
public final class BitSetCollectorManager extends FacetsCollectorManager {
  private final boolean keepScores;

  /** Gathers hits without scores. */
  public BitSetCollectorManager() {
    this(false);
  }

  /**
   * Gathers hits, and their scores if they are wanted.
   *
   * @param keepScores whether to keep each hit's score
   */
  public BitSetCollectorManager(boolean keepScores) {
    super(keepScores);
    this.keepScores = keepScores;
  }

  @Override
  public BitSetCollector newCollector() {
    return new BitSetCollector(keepScores);
  }
}
