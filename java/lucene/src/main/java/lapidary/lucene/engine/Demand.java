package lapidary.lucene.engine;

/** What one facet needs of a field, and who else could count it. */
public final class Demand {
  /** The host's own way to the same answer, with what it costs. */
  public enum Rival {
    NONE(Double.POSITIVE_INFINITY, 0),
    COUNTS(12, 1),
    STATISTICS(40, 1),
    /** Counts again under each bucket. */
    NESTED(150, 20);

    final double nanosPerValue;

    /** How often it goes through a table of all terms. */
    final int passes;

    Rival(double nanosPerValue, int passes) {
      this.nanosPerValue = nanosPerValue;
      this.passes = passes;
    }
  }

  /** Has the field loaded, whatever that costs. */
  public static final Demand INSISTENT = new Demand(true, Rival.NONE, null, false, 0);

  /** The only documents whose values are looked at. Null before {@link #on}. */
  public final Docs docs;

  final boolean insists;
  final Rival rival;
  final boolean needsWholeField;
  final int rivalsDocs;

  private Demand(boolean insists, Rival rival, Docs docs, boolean needsWholeField, int rivalsDocs) {
    this.insists = insists;
    this.rival = rival;
    this.docs = docs;
    this.needsWholeField = needsWholeField;
    this.rivalsDocs = rivalsDocs;
  }

  public static Demand against(Rival rival) {
    return new Demand(false, rival, null, false, 0);
  }

  public boolean hasRival() {
    return rival != Rival.NONE;
  }

  public Demand on(Docs counted) {
    return new Demand(insists, rival, counted, needsWholeField, counted.size());
  }

  /** For a facet that looks beyond its documents, among which the rival would visit so many. */
  public Demand onWholeField(int visited) {
    return new Demand(insists, rival, null, true, visited);
  }

  /** A level that shows counts of 0 needs the values that none of the documents has. */
  public Demand forLevel(Level level) {
    boolean showsZeros = level.minCount <= 0 && level.listed == null;
    return new Demand(insists, rival, docs, needsWholeField || showsZeros, rivalsDocs);
  }
}
