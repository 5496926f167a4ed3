package lapidary.lucene.engine;

import org.apache.lucene.index.ExitableDirectoryReader;

/** The session ran out of time or was cancelled. Solr knows the superclass as a partial result. */
public final class StoppedException extends ExitableDirectoryReader.ExitingReaderException {
  private static final long serialVersionUID = 1L;

  public StoppedException(String message) {
    super(message);
  }
}
