package lapidary.lucene.engine;

import java.util.List;

/** A field read as paths, by one syntax. */
final class TreeKey {
  private final List<Object> parts;

  TreeKey(IndexField field, String separator, boolean depthPrefix, int levels) {
    parts = List.of(field, separator, depthPrefix, levels);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TreeKey && parts.equals(((TreeKey) other).parts);
  }

  @Override
  public int hashCode() {
    return parts.hashCode();
  }
}
