/**
 * The plugin's Lucene queries. Each works on any reader, holds nothing of a request, and takes a
 * native shortcut only on Solr's own searcher.
 */
package lapidary.solr.query;
