/** Which documents are a request's parents, and which of their children are counted. */
package lapidary.solr.child;
