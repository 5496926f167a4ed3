package lapidary.lucene.engine.values;

import java.io.IOException;
import org.apache.lucene.index.SortedSetDocValues;

/** The ordinals of the document that some values stand on. They end with a negative one. */
public final class DocOrdinals {
  private final SortedSetDocValues values;

  public DocOrdinals(SortedSetDocValues values) {
    this.values = values;
  }

  /** Does without {@code docValueCount}, which on a field that Solr 9 uninverts counts bytes. */
  public long first() throws IOException {
    return values.nextOrd();
  }

  public long next() throws IOException {
    return values.nextOrd();
  }
}
