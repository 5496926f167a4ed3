package lapidary.lucene.engine;

/** What came over the network as a {@code Question} is none, or is not about this facet. */
public final class MalformedQuestionException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public MalformedQuestionException(String problem) {
    super(
        "The question about a facet is malformed: " + problem + ". Only a coordinator writes one.");
  }
}
