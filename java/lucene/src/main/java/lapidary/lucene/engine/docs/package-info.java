/** Which documents? Native doc sets, and the blocks that join children to their parents. */
package lapidary.lucene.engine.docs;
