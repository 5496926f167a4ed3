/** Products that are indexed as plain documents, one for each variant. */
package lapidary.variants;
