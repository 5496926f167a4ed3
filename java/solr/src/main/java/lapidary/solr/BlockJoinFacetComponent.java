package lapidary.solr;

/** Solr 8's other name for {@link BlockJoinDocSetFacetComponent}. */
public class BlockJoinFacetComponent extends BlockJoinDocSetFacetComponent {}
