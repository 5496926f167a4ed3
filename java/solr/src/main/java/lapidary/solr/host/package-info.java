/** What ties the engine to a running Solr: its life cycle, its doc sets, its debug section. */
package lapidary.solr.host;
