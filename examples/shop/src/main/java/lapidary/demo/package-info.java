/** {@code ./gradlew demo}: indexes documents in a real Solr, and facets them both ways. */
package lapidary.demo;
