package lapidary.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import lapidary.harness.ConfigSet;
import lapidary.harness.FileTrees;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The archive alone, unpacked outside the checkout, is all that an operator needs. */
public class ArchiveTest {
  @ClassRule public static final TemporaryFolder OUTSIDE = new TemporaryFolder();

  private static Path unpacked;

  @BeforeClass
  public static void unpack() throws IOException {
    Path folder = OUTSIDE.newFolder("download").toPath();
    try (ZipFile zip = new ZipFile(System.getProperty("lapidary.archive"))) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (!entry.isDirectory()) {
          Path file = folder.resolve(entry.getName());
          Files.createDirectories(file.getParent());
          Files.copy(zip.getInputStream(entry), file);
        }
      }
    }
    unpacked = folder.resolve("lapidary-" + System.getProperty("lapidary.version"));
  }

  @Test
  public void copyingTheLibrariesAndPastingTheSnippetInstallsEveryFeature() throws IOException {
    SolrHome home = SolrHome.withoutPlugin(OUTSIDE.newFolder("solr home").toPath());
    FileTrees.mirror(unpacked.resolve("lib"), home.lib());
    String snippet = FileTrees.read(unpacked.resolve("solr-config/solrconfig-snippet.xml"));
    home.addCore("shop", ConfigSet.stock().withSolrconfig(snippet));
    try (SolrProcess solr = SolrProcess.on(home).quickStart().start()) {
      Shirts.assertEveryFeature(Shirts.addTo(solr.core("shop")), Params.of());
    }
  }

  @Test
  public void thePageThatTheSnippetNamesIsThere() {
    String snippet = FileTrees.read(unpacked.resolve("solr-config/solrconfig-snippet.xml"));
    Matcher page = Pattern.compile("docs/[\\w-]+\\.md").matcher(snippet);
    assertTrue(page.find());
    assertTrue(FileTrees.read(unpacked.resolve(page.group())).contains("loadLibrary"));
  }

  @Test
  public void everyCrateThatTheLibraryNamesHasItsLicence() throws IOException {
    assertTrue(FileTrees.read(unpacked.resolve("LICENSE")).contains("Apache License"));
    String licences = FileTrees.read(unpacked.resolve("THIRD-PARTY.txt"));
    assertTrue(licences.contains("Permission is hereby granted"));

    // Code that can panic leaves the path of its source in the library.
    String library =
        Files.readString(unpacked.resolve("lib").resolve(Installs.LIBRARY), ISO_8859_1);
    Matcher source =
        Pattern.compile("registry/src/[^/]+/([\\w-]+)-(\\d+\\.\\d+\\.\\d+)/")
            .matcher(library.replace('\\', '/'));
    assertTrue(source.find());
    do {
      String crate = source.group(1) + " " + source.group(2);
      assertTrue(crate, licences.contains("\n" + crate + " ("));
    } while (source.find());
  }
}
