package lapidary.solr.request;

/** Tells one facet of a request from the others. */
public class FacetId {
  /** The parameter's name. */
  public final String type;

  /** As the user wrote it. For a JSON facet it is the key. */
  public final String text;

  /** The name of the result. */
  public final String key;

  public FacetId(String type, String text, String key) {
    this.type = type;
    this.text = text;
    this.key = key;
  }

  @Override
  public final boolean equals(Object other) {
    return other instanceof FacetId
        && type.equals(((FacetId) other).type)
        && text.equals(((FacetId) other).text);
  }

  @Override
  public final int hashCode() {
    return 31 * type.hashCode() + text.hashCode();
  }

  @Override
  public final String toString() {
    return type + "=" + text;
  }
}
