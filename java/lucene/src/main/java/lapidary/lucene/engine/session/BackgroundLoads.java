package lapidary.lucene.engine.session;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.StoppedException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterDirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;

/** Loads that no request waits for. Each keeps its reader open, and ends before the engine does. */
public final class BackgroundLoads {
  private final Engine engine;
  private final Map<Session, CompletableFuture<?>> running = new HashMap<>();

  BackgroundLoads(Engine engine) {
    this.engine = engine;
  }

  public boolean serves(IndexReader reader) {
    return engine.helpers.exist
        && reader instanceof DirectoryReader
        && reader.getReaderCacheHelper() != null;
  }

  /**
   * Returns what starts the load if a core is idle then, or else calls {@code otherwise}. That must
   * be run, once. The reader must be one that this {@link #serves}, and be open now.
   */
  public Runnable prepare(IndexReader reader, IOConsumer<Session> load, Runnable otherwise) {
    // A wrapper's count of references does not keep the files open.
    IndexReader files = FilterDirectoryReader.unwrap((DirectoryReader) reader);
    Session session = Session.within(engine, reader);
    files.incRef();
    CompletableFuture<?> ended = new CompletableFuture<>();
    synchronized (this) {
      running.put(session, ended);
    }
    return () -> {
      Runnable core = engine.helpers.tryHoldCore();
      if (core != null) {
        engine.helpers.start(() -> run(session, files, load), core);
      } else {
        end(session, files);
        otherwise.run();
      }
    };
  }

  private void run(Session session, IndexReader files, IOConsumer<Session> load) {
    try {
      session.awaitTurn(false, () -> {});
      load.accept(session);
    } catch (OverBudgetException | StoppedException e) {
      // The field stays unloaded, and requests go on as before.
      return;
    } catch (IOException | RuntimeException e) {
      System.getLogger(BackgroundLoads.class.getName())
          .log(System.Logger.Level.ERROR, "Lapidary could not load a field in the background", e);
    } finally {
      end(session, files);
    }
  }

  private void end(Session session, IndexReader files) {
    IOUtils.closeWhileHandlingException(session::close, files::decRef);
    synchronized (this) {
      running.remove(session).complete(null);
    }
  }

  /** Stops all loads, and waits for them. */
  public void close() {
    Map<Session, CompletableFuture<?>> left;
    synchronized (this) {
      left = Map.copyOf(running);
    }
    left.keySet().forEach(Session::cancel);
    left.values().forEach(CompletableFuture::join);
  }
}
