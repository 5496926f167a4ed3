/**
 * The classes that {@code solrconfig.xml} names. They only tie Solr's phases to the packages below,
 * which {@code ARCHITECTURE.md} maps.
 */
package lapidary.solr;
