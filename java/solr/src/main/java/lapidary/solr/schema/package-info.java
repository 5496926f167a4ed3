/**
 * Fields and functions as the engine sees them: how each is loaded, and what its keys stand for.
 */
package lapidary.solr.schema;
