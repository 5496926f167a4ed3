/** Which children count? The joins of a search, and what {@code child.fq} adds to it. */
package lapidary.solr.blockjoin;
