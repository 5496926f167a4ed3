/** How are hits found, and copied to the engine? {@code Counting} is a request's session. */
package lapidary.solr.search;
