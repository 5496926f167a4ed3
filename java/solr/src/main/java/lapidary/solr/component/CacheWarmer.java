package lapidary.solr.component;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import lapidary.lucene.engine.session.Engine;
import org.apache.lucene.util.IOConsumer;
import org.apache.solr.core.SolrCore;
import org.apache.solr.core.SolrEventListener;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.util.RefCounted;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts a core's most repeated pages again on each new searcher. It runs on an idle core, and no
 * commit or request waits for it.
 */
public final class CacheWarmer implements SolrEventListener {
  private static final Logger log = LoggerFactory.getLogger(CacheWarmer.class);

  private static final int REMEMBERED = 64;
  private static final int MOST_WARMED = 8;

  /** One visitor who turns the page and sorts it stays below this. */
  private static final double LEAST_REPEATS = 2.5;

  /** What a repeat still counts after each new searcher. */
  private static final double DECAY = 0.9;

  private static final class Page {
    final IOConsumer<SolrIndexSearcher> count;
    double repeats;

    Page(IOConsumer<SolrIndexSearcher> count) {
      this.count = count;
    }
  }

  private final SolrCore core;
  private final Engine engine;

  /** Longest unseen first. */
  private final Map<Object, Page> pages = new LinkedHashMap<>(16, 0.75f, true);

  private final Deque<Page> due = new ArrayDeque<>();

  /** Null unless a helper is at work. */
  private CompletableFuture<Void> running;

  private boolean isClosed;

  CacheWarmer(SolrCore core, Engine engine) {
    this.core = core;
    this.engine = engine;
  }

  /** For a page that was answered from the cache. */
  public synchronized void noteRepeat(Object key, Supplier<IOConsumer<SolrIndexSearcher>> count) {
    pages.computeIfAbsent(key, first -> new Page(count.get())).repeats++;
    if (pages.size() > REMEMBERED) {
      pages.remove(pages.keySet().iterator().next());
    }
  }

  @Override
  public synchronized void newSearcher(SolrIndexSearcher next, SolrIndexSearcher current) {
    due.clear();
    pages.values().stream()
        .filter(page -> page.repeats >= LEAST_REPEATS && !isClosed)
        .sorted(Comparator.comparingDouble(page -> -page.repeats))
        .limit(MOST_WARMED)
        .forEach(due::add);
    pages.values().forEach(page -> page.repeats *= DECAY);
    if ((running == null || running.isDone()) && !due.isEmpty()) {
      running = engine.tryInBackground(this::warm);
    }
  }

  private void warm() {
    for (Page page = nextDue(); page != null; page = nextDue()) {
      RefCounted<SolrIndexSearcher> searcher = core.getNewestSearcher(false);
      try {
        if (searcher != null) {
          page.count.accept(searcher.get());
        }
      } catch (IOException | RuntimeException e) {
        // A query parser may need the user who asked.
        log.debug("Lapidary could not count a page for the new searcher", e);
      } finally {
        if (searcher != null) {
          searcher.decref();
        }
      }
    }
  }

  private synchronized Page nextDue() {
    running = due.isEmpty() ? null : running;
    return due.poll();
  }

  /** Waits for the page that is being counted, since that holds a searcher. */
  void close() {
    CompletableFuture<Void> last;
    synchronized (this) {
      isClosed = true;
      due.clear();
      last = running;
    }
    if (last != null) {
      last.exceptionally(failure -> null).join();
    }
  }

  @Override
  public void postCommit() {}

  @Override
  public void postSoftCommit() {}
}
