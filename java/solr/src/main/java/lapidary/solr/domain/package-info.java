/**
 * Which documents each facet is counted on. {@link lapidary.solr.domain.Domains} works them out
 * from the search as the user wrote it, to which only one filter is ever added: that of {@code
 * child.fq}. A filter is lifted by the tags that its author wrote on it, and by nothing else.
 */
package lapidary.solr.domain;
