/** Joins the model to a real Solr: every edit goes to both, so that answers can be compared. */
package lapidary.testing;
