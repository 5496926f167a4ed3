/** Which filters are lifted? Each facet's documents, for the engine and for Solr's own code. */
package lapidary.solr.domain;
