/**
 * The Java side of the native engine. It is public for the Solr layer only, and may change in any
 * release, except for {@link lapidary.lucene.engine.OverBudgetException}.
 *
 * <p>This package has what all below it share: the exceptions, and {@code Wire}, which the build
 * generates from Rust's {@code tags.rs}. Each of {@code jni}, {@code cache}, {@code session},
 * {@code docs}, {@code plan} and {@code values} uses only those before it.
 */
package lapidary.lucene.engine;
