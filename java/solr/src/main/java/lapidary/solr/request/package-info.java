/** What does a request carry, and what may it spend? Parameters, tags, limits and errors. */
package lapidary.solr.request;
