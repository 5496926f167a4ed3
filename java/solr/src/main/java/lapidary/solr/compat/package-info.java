/**
 * What is borrowed from Solr's insides, or differs between releases? The latter is in {@code
 * src/solr9} and {@code src/solr10}, which have the same classes.
 */
package lapidary.solr.compat;
