package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.KeyRange;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Node;
import lapidary.solr.request.SolrFallback;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.UnicodeUtil;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;

/**
 * The {@code allBuckets} of a terms facet: a branch beside it with one bucket, in which a document
 * is once for each of its values.
 */
final class AllBuckets {
  final Node node;
  private final TermsSettings settings;
  private final BucketContents contents;
  private final Level level = new Level();

  AllBuckets(TermsSettings settings, BucketContents contents, Node node) {
    this.settings = settings;
    this.contents = contents;
    this.node = node;
    Node bucket = node.cut(level);
    for (Stat stat : contents.stats.values()) {
      // Solr visits such a field's frequent terms one by one, and so counts a block several times.
      SolrFallback.when(
          settings.isUninverted && stat instanceof UniqueBlockStat,
          "uniqueBlock of allBuckets on a multi-valued field without docValues");
      if (settings.isShard || !(stat instanceof RelatednessStat)) {
        bucket.record(stat.recorder());
      }
    }
  }

  void bind(Context own) throws IOException {
    BytesRefBuilder end = new BytesRefBuilder();
    end.append(settings.prefix);
    end.append(UnicodeUtil.BIG_TERM);
    KeyRange withPrefix =
        new KeyRange(settings.prefix, true, settings.prefix.length == 0 ? null : end.get(), true);
    KeyRange none = new KeyRange(null, false, new BytesRef(), false);
    own.sources.cut(
        level, Cutter.byEachValueIn(own.columns(settings.field), List.of(withPrefix, none)));
  }

  /** Where Solr has overlooked the documents, the figures are those of an empty bucket. */
  NamedList<Object> write(
      Bucket around, boolean isOverlooked, Collection<String> keys, Set<String> swept) {
    Bucket bucket = around.branch(node).children.get(isOverlooked ? 1 : 0);
    NamedList<Object> shown = new SimpleOrderedMap<>();
    shown.add("count", bucket.count);
    for (String key : keys) {
      Object value = contents.stats.get(key).ofAllBuckets(bucket, swept.contains(key));
      if (value != null) {
        shown.add(key, value);
      }
    }
    return shown;
  }
}
