/**
 * Has the engine count all the facets of a component in one call, whatever their syntax, and
 * decides what becomes of one that fails or does not fit.
 */
package lapidary.solr.plan;
