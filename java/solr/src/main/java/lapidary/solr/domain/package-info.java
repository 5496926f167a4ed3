/**
 * Which documents does a facet count, after {@code ex} and {@code excludeTags}? The engine and
 * Solr's own code get the same answer.
 */
package lapidary.solr.domain;
