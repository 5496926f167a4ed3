/** What does a component hold for as long as its core lives? Settings, metrics and the audit. */
package lapidary.solr.component;
