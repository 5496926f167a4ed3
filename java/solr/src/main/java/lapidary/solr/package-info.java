/**
 * The classes that {@code solrconfig.xml} names. They only tie Solr's phases to the packages below:
 * {@code facet} parses facets and writes their results, {@code child} finds the parents and the
 * counted children, and {@code host} holds what depends on Solr's insides.
 */
package lapidary.solr;
