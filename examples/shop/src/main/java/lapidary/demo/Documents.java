package lapidary.demo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Consumer;

/** Top-level documents that can be read more than once, and need not fit in memory. */
interface Documents {
  /** Every document has its children, if any, in an array under this name. */
  String CHILDREN = "_childDocuments_";

  void forEach(Consumer<ObjectNode> action);
}
