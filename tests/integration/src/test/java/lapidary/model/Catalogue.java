package lapidary.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Documents as an index holds them: in segments, in order, and with the deleted ones in place until
 * a merge.
 *
 * <p>A real merge may reorder segments. That changes no block unless a segment ends in children
 * without a live parent, so tests that leave such children keep Solr from merging segments.
 */
public final class Catalogue {
  private final List<List<Slot>> segments = new ArrayList<>();

  /** Adds one segment. A block replaces any earlier one with the same top-level id. */
  public void addSegment(List<Doc> docs) {
    List<Slot> segment = new ArrayList<>();
    segments.add(segment);
    for (Doc root : docs) {
      deleteBlock(root.id());
      root.block().forEach(doc -> segment.add(new Slot(doc, root.id())));
    }
  }

  /** Deletes a top-level document with all that was nested in it. */
  public void deleteBlock(String rootId) {
    delete(slot -> slot.rootId.equals(rootId));
  }

  /** Deletes one document and leaves the rest of its block. */
  public void deleteOnly(String id) {
    delete(slot -> slot.doc.id().equals(id));
  }

  /** Joins all segments in order and drops the deleted documents. */
  public void merge() {
    List<Slot> merged = liveSlots();
    segments.clear();
    segments.add(merged);
  }

  /** The live documents that meet a condition, in index order. */
  public List<Doc> find(Predicate<Doc> condition) {
    return liveSlots().stream()
        .map(slot -> slot.doc)
        .filter(condition)
        .collect(Collectors.toList());
  }

  /** Each live parent with its children. A deleted parent still ends its block. */
  public Map<Doc, List<Doc>> blocks(Predicate<Doc> isParent) {
    Map<Doc, List<Doc>> blocks = new LinkedHashMap<>();
    for (List<Slot> segment : segments) {
      List<Doc> children = new ArrayList<>();
      for (Slot slot : segment) {
        if (isParent.test(slot.doc)) {
          if (slot.live) {
            blocks.put(slot.doc, children);
          }
          children = new ArrayList<>();
        } else if (slot.live) {
          children.add(slot.doc);
        }
      }
    }
    return blocks;
  }

  private void delete(Predicate<Slot> doomed) {
    segments.stream().flatMap(List::stream).filter(doomed).forEach(slot -> slot.live = false);
  }

  private List<Slot> liveSlots() {
    return segments.stream()
        .flatMap(List::stream)
        .filter(slot -> slot.live)
        .collect(Collectors.toList());
  }

  private static final class Slot {
    private final Doc doc;
    private final String rootId;
    private boolean live = true;

    Slot(Doc doc, String rootId) {
      this.doc = doc;
      this.rootId = rootId;
    }
  }
}
