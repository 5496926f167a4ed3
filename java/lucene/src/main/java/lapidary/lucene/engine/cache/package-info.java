/** What stays loaded? Native objects that outlive a request, until their reader closes. */
package lapidary.lucene.engine.cache;
