package lapidary.lucene.engine.jni;

import org.apache.lucene.index.LeafReader;

/** What the engine needs of Lucene 10 that other majors spell differently. */
public final class LuceneMajor {
  /** The major that this jar is made for. Solr's is the same. */
  public static final int NUMBER = 10;

  private LuceneMajor() {}

  public static int thatCreated(LeafReader segment) {
    return segment.getMetaData().createdVersionMajor();
  }
}
