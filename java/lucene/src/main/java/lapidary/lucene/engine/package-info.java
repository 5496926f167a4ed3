/**
 * The Java side of the native engine. It is public for the Solr layer only, and may change in any
 * release.
 *
 * <p>A request opens a {@link lapidary.lucene.engine.Session} on an index reader. Through it, doc
 * sets cross into native memory as {@link lapidary.lucene.engine.Docs}, fields are loaded once per
 * segment as a {@link lapidary.lucene.engine.FieldView}, and a {@link lapidary.lucene.engine.Plan}
 * answers each {@link lapidary.lucene.engine.Shape} with a {@link lapidary.lucene.engine.Bucket}.
 * What outlives the request is kept in {@code NativeCache} until its reader closes or memory is
 * short. Given a {@link lapidary.lucene.engine.Demand}, {@code Admission} decides whether a field
 * is worth loading.
 */
package lapidary.lucene.engine;
