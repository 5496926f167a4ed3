/**
 * Installs the distribution into real Solr processes, in each way that works and some that fail.
 */
package lapidary.install;
