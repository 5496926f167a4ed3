/**
 * What is asked, and what is returned? A {@code Plan} answers each {@code Shape}, counted on its
 * {@code Sources}, with a {@code Bucket}. A {@code Merge} combines the shards' replies into one.
 */
package lapidary.lucene.engine.plan;
