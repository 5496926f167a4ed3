package org.apache.solr.client.solrj.io.stream.expr;

/** Stands in for the interface of solr-solrj-streaming, which Solr's list of plugins names. */
public interface Expressible {}
