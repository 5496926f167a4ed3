package lapidary.lucene.engine.session;

import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What a profiler needs: the file that is mapped, with the names of its functions. */
public class ProfilingTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void theLoadedCopyCanBeKept() throws IOException {
    Path maps = Path.of("/proc/self/maps");
    assumeTrue("only Linux lists what is mapped", Files.exists(maps));
    System.setProperty("lapidary.tmpdir", folder.getRoot().getPath());
    System.setProperty("lapidary.keepLibraryCopy", "true");
    Engine.acquire().close();
    Path copy = folder.getRoot().listFiles()[0].toPath().toRealPath();
    assertTrue(Files.readString(maps).contains(copy + "\n"));
    assertTrue(Files.readString(copy, StandardCharsets.ISO_8859_1).contains("lapidary_core5count"));
  }
}
