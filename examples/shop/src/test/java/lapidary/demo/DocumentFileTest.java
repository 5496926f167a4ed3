package lapidary.demo;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import lapidary.harness.Json;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class DocumentFileTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void readsArraysAndLinesGzippedOrNot() throws IOException {
    String array = "[{'id':'a'},\n{'id':'é'}]";
    for (String text : List.of(array, "{'id':'a'}\r\n\n{'id':'é'}\n")) {
      assertEquals(Json.parse(array), read(write(text, false)));
      assertEquals(Json.parse(array), read(write(text, true)));
    }
  }

  @Test
  public void readsUnicodeWithOrWithoutAMark() throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
      for (String mark : List.of("", "\uFEFF")) {
        for (boolean gzip : List.of(false, true)) {
          Path file = write(mark + "\r\n{'id':'é'}\r\n\r\n{'id':'靴👟'}", charset, gzip);
          assertEquals(Json.parse("[{'id':'é'}, {'id':'靴👟'}]"), read(file));
        }
      }
    }
  }

  @Test
  public void skipsCommentsAndTrailingCommas() throws IOException {
    assertEquals(Json.parse("[{'id':'a'}]"), read(write("// stock\n[{'id':'a',},]", false)));
  }

  @Test
  public void namesTheCause() throws IOException {
    assertRefused("line 2: the text is neither UTF-8", write("{}\n{'id':'é '}", ISO_8859_1, false));
    assertRefused("line 2: JSON has no NaN", write("{}\r\n{'a_d':NaN}", UTF_16LE, false));
    assertRefused("line 1: Duplicate field 'a'", write("{'a':1, 'a':2}", false));
    assertRefused("line 2: the file ends", write("[{},\n{'a':'b", false));
    Path cut = write("{'id':'a'}", true);
    Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 14));
    assertRefused("incomplete gzip file", cut);
  }

  @Test
  public void gathersChildrenAndSuppliesIds() throws IOException {
    String exported =
        "{'_version_':7, 'none':null, 'tags':['x'], 'box':{'id':'b'}, 'skus':[{'parts':[{}]}]}";
    String expected =
        "[{'id':'#1', 'tags':['x'], '_childDocuments_':"
            + "[{'id':'b'}, {'id':'#1/1', '_childDocuments_':[{'id':'#1/1/0'}]}]}]";
    assertEquals(Json.parse(expected), read(write(exported, false)));
  }

  @Test
  public void namesTheFileAndTheLineOfAMistake() throws IOException {
    for (String text : List.of("{'id':'a'}\n{'id' 'b'}", "[{'id':'a'},\n 5]", "[{'id':'a'},\n")) {
      Path file = write(text, false);
      String message = assertThrows(DemoException.class, () -> read(file)).getMessage();
      assertTrue(message, message.startsWith(file + ", line 2: "));
    }
  }

  @Test
  public void namesAMissingFile() {
    Path file = folder.getRoot().toPath().resolve("absent.json");
    String message = assertThrows(DemoException.class, () -> read(file)).getMessage();
    assertTrue(message, message.contains(file.toString()));
  }

  private static void assertRefused(String cause, Path file) {
    String message = assertThrows(DemoException.class, () -> read(file)).getMessage();
    assertTrue(message, message.contains(cause));
  }

  private Path write(String text, boolean gzip) throws IOException {
    return write(text, UTF_8, gzip);
  }

  private Path write(String text, Charset charset, boolean gzip) throws IOException {
    Path file = folder.newFile().toPath();
    try (OutputStream plain = Files.newOutputStream(file);
        OutputStream out = gzip ? new GZIPOutputStream(plain) : plain) {
      out.write(text.replace('\'', '"').getBytes(charset));
    }
    return file;
  }

  private static JsonNode read(Path file) {
    ArrayNode documents = JsonNodeFactory.instance.arrayNode();
    new DocumentFile(file).forEach(documents::add);
    return documents;
  }
}
