package org.apache.solr.client.solrj.io;

import java.io.Closeable;
import org.apache.solr.client.solrj.impl.HttpSolrClientBase;

/** Stands in for the class of solr-solrj-streaming, which a node holds and facets do not use. */
public class SolrClientCache implements Closeable {
  public SolrClientCache(HttpSolrClientBase client) {}

  public void setDefaultZKHost(String address) {}

  @Override
  public void close() {}
}
