package lapidary.lucene.engine.values;

import java.io.IOException;
import org.apache.lucene.index.SortedSetDocValues;

/** The ordinals of the document that some values stand on. They end with a negative one. */
public final class DocOrdinals {
  private final SortedSetDocValues values;
  private int left;

  public DocOrdinals(SortedSetDocValues values) {
    this.values = values;
  }

  public long first() throws IOException {
    left = values.docValueCount();
    return next();
  }

  /** Lucene 10 marks no end, and would read on into the next document. */
  public long next() throws IOException {
    return left-- > 0 ? values.nextOrd() : -1;
  }
}
