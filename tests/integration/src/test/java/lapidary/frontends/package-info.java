/**
 * Whole responses, on the field types and handlers that front ends have, with Solr's other
 * components at work. {@code -Ptests.requests=N} sets the length of each run.
 */
package lapidary.frontends;
