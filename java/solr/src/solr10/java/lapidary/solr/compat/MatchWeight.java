package lapidary.solr.compat;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;

/** A weight of constant score, which has only to list a segment's matches. */
public abstract class MatchWeight extends ConstantScoreWeight {
  private final ScoreMode scoreMode;

  protected MatchWeight(Query query, ScoreMode scoreMode, float score) {
    super(query, score);
    this.scoreMode = scoreMode;
  }

  /** Null for none. */
  protected abstract DocIdSetIterator matches(LeafReaderContext segment) throws IOException;

  @Override
  public final ScorerSupplier scorerSupplier(LeafReaderContext segment) throws IOException {
    DocIdSetIterator docs = matches(segment);
    if (docs == null) {
      return null;
    }
    TwoPhaseIterator phases = TwoPhaseIterator.unwrap(docs);
    return new DefaultScorerSupplier(
        phases == null
            ? new ConstantScoreScorer(score(), scoreMode, docs)
            : new ConstantScoreScorer(score(), scoreMode, phases));
  }
}
