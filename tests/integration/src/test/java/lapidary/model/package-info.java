/**
 * A plain model of an index of products and SKUs, and of the answers that it should give.
 *
 * <p>A {@link lapidary.model.Catalogue} holds the documents as an index does, a {@link
 * lapidary.model.Search} says which of them count, and {@link lapidary.model.FacetOptions} turns
 * counts into the list that a user sees. Nothing here is fast, and nothing here calls Solr or
 * Lapidary.
 */
package lapidary.model;
