/** What ties the engine to a running Solr: its life cycle, its limits, its debug section. */
package lapidary.solr.host;
