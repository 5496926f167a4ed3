/**
 * Small cases in which the plugin meets the rest of Solr: its field types, components and caches.
 */
package lapidary.beside;
