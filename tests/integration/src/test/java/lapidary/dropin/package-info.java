/**
 * Holds Lapidary to the drop-in rule: a request gets the answer that stock Solr gives on the same
 * index. Set {@code tests.seed} to try other indexes and requests.
 */
package lapidary.dropin;
