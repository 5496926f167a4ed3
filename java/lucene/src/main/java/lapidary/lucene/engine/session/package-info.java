/** What does the process share, and what is one request's? The engine, sessions and threads. */
package lapidary.lucene.engine.session;
