package lapidary.solr.request;

import java.io.IOException;

/** A step of a request, such as a phase of one of Solr's own components. */
public interface Work {
  void run() throws IOException;
}
