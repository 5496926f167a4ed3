package lapidary.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** A library that cannot work keeps the core from loading, and the error says what to do. */
public class WrongLibraryTest {
  private static final int ELF_MACHINE_OFFSET = 18;
  private static final byte ELF_32_BIT_ARM = 0x28;

  private static SolrProcess solr;

  @BeforeClass
  public static void start() {
    Installs.assumeLinux();
    SolrHome home = Installs.emptyHome("wrong");
    solr =
        SolrProcess.on(home)
            .quickStart()
            .property("lapidary.tmpdir", home.dir().resolve("copies"))
            .start();
  }

  @AfterClass
  public static void stop() {
    if (solr != null) {
      solr.close();
    }
  }

  @Test
  public void anotherCpu() throws IOException {
    Path library = Installs.intoCore(solr.home(), "cpu");
    byte[] bytes = Files.readAllBytes(library);
    bytes[ELF_MACHINE_OFFSET] = ELF_32_BIT_ARM;
    Files.write(library, bytes);
    Installs.assertRefused(
        solr, "cpu", library.toString(), "built for the CPU arm", "./gradlew dist");

    Installs.intoCore(solr.home(), "cpu");
    Installs.assertLoads(solr, "cpu");
  }

  @Test
  public void anotherVersion() throws IOException {
    Path library = Installs.intoCore(solr.home(), "version");
    String version = System.getProperty("lapidary.version");
    String other = version.replaceAll("[0-9]", "9");
    Files.writeString(
        library, Files.readString(library, ISO_8859_1).replace(version, other), ISO_8859_1);
    Installs.assertRefused(
        solr,
        "version",
        library + " has version " + other,
        "the jar has version " + version,
        "Replace the library with the one that came with the jar");
  }

  @Test
  public void anOlderJarThatWasNotDeleted() throws IOException {
    Path older = Installs.intoCore(solr.home(), "two").resolveSibling("older.jar");
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(older))) {
      jar.putNextEntry(new ZipEntry("lapidary/version.txt"));
      jar.write("0.0.1".getBytes(ISO_8859_1));
    }
    Installs.assertRefused(solr, "two", "0.0.1", "are both installed", "Delete");
  }

  @Test
  public void aDamagedFile() throws IOException {
    Path library = Installs.intoCore(solr.home(), "damaged");
    Files.writeString(library, "not a library");
    Installs.assertRefused(solr, "damaged", library + ": it is damaged", "./gradlew dist");
  }

  @Test
  public void someOtherLibrary() throws IOException {
    Path library = Installs.intoCore(solr.home(), "other");
    Path ofTheJdk = Path.of(System.getProperty("java.home"), "lib", "libprefs.so");
    Files.write(library, Files.readAllBytes(ofTheJdk));
    Installs.assertRefused(solr, "other", library + " is not Lapidary's", "Replace it");
  }

  @Test
  public void noFolderForTheCopy() throws IOException {
    Files.delete(Installs.intoCore(solr.home(), "copy"));
    Path folder = solr.home().dir().resolve("copies");
    Installs.assertRefused(solr, "copy", "into " + folder, "Set -Dlapidary.tmpdir");

    Files.createDirectory(folder);
    Installs.assertLoads(solr, "copy");
  }
}
