package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.jni.WireWriter;

/**
 * How the documents of a branch differ from those of the bucket that it is in. The parts apply in
 * the order of the fields, and each may be null.
 */
public final class Domain {
  /** Other documents to start from, narrowed to so many of the nearest enclosing buckets. */
  public Docs start;

  public int enclosing;

  /** Goes to the children, deleted ones included, or else to the parents. */
  public Blocks join;

  public boolean toChildren;
  public Docs filter;

  /** Makes the branch an enclosing bucket for what lies under it, as a query facet is. */
  public Docs condition;

  /** How counts of these documents may be cached. */
  public Caching caching = Caching.NEVER;

  void write(WireWriter out) {
    out.object(start)
        .number(enclosing)
        .object(join)
        .flag(toChildren)
        .object(filter)
        .object(condition);
  }
}
