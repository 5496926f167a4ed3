/** Category trees through a real Solr, with a plain model and random requests for any topology. */
package lapidary.tree;
