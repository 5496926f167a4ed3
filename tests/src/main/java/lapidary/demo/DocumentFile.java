package lapidary.demo;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** A user's file: a JSON array of Solr documents, or JSON lines, gzipped or not. */
final class DocumentFile implements Documents {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** An export from Solr has these, and Solr refuses or misreads them in an update. */
  private static final List<String> SOLR_OWN_FIELDS =
      List.of("_version_", "_root_", "_nest_path_", "_nest_parent_");

  private final Path file;

  DocumentFile(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new DemoException("There is no file " + file.toAbsolutePath() + ". Check -Pdata.");
    }
    this.file = file;
  }

  @Override
  public void forEach(Consumer<ObjectNode> action) {
    try (InputStream bytes = new BufferedInputStream(Files.newInputStream(file));
        JsonParser parser = MAPPER.createParser(gunzipIfNeeded(bytes))) {
      long count = 0;
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.START_OBJECT) {
          count++;
          action.accept(normalize(parser.readValueAsTree(), "#" + count));
        } else if (token != JsonToken.START_ARRAY && token != JsonToken.END_ARRAY) {
          throw malformed(parser.currentLocation().getLineNr(), "a document must be an object");
        }
      }
    } catch (JsonProcessingException e) {
      int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
      throw malformed(line, e.getOriginalMessage());
    } catch (IOException e) {
      throw new DemoException("Cannot read " + file + ": " + e);
    }
  }

  private static InputStream gunzipIfNeeded(InputStream in) throws IOException {
    in.mark(2);
    int magic = in.read() | in.read() << 8;
    in.reset();
    return magic == GZIPInputStream.GZIP_MAGIC ? new GZIPInputStream(in) : in;
  }

  /** Gathers labelled and anonymous children in one place, and supplies missing ids. */
  private static ObjectNode normalize(ObjectNode document, String spareId) {
    document.remove(SOLR_OWN_FIELDS);
    if (!document.hasNonNull("id")) {
      document.put("id", spareId);
    }
    List<ObjectNode> children = new ArrayList<>();
    for (Iterator<JsonNode> values = document.elements(); values.hasNext(); ) {
      JsonNode value = values.next();
      int before = children.size();
      for (JsonNode element : value.isArray() ? value : List.of(value)) {
        if (element.isObject()) {
          children.add(normalize((ObjectNode) element, spareId + "/" + children.size()));
        }
      }
      if (children.size() > before || value.isNull() || (value.isArray() && value.isEmpty())) {
        values.remove();
      }
    }
    if (!children.isEmpty()) {
      document.putArray(CHILDREN).addAll(children);
    }
    return document;
  }

  private DemoException malformed(int line, String problem) {
    return new DemoException(
        file
            + ", line "
            + line
            + ": "
            + problem
            + ". Give a JSON array of documents, or JSON lines.");
  }
}
