/** Child facets on one core of a real Solr, asked over HTTP. */
package lapidary.child;
