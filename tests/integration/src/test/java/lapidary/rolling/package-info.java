/**
 * Clusters in which some shards still run the last release. The task {@code rollingTest} builds it.
 */
package lapidary.rolling;
