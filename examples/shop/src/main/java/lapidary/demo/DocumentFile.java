package lapidary.demo;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * A user's file: a JSON array of Solr documents, or JSON lines, gzipped or not. Jackson tells the
 * Unicode encodings apart by the first four bytes, with or without a byte-order mark.
 */
final class DocumentFile implements Documents {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();
  private static final String FORMS = "Give a JSON array of documents, or JSON lines.";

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
          throw malformed(
              parser.currentLocation().getLineNr(), "a document must be an object. " + FORMS);
        }
      }
    } catch (JsonProcessingException e) {
      int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
      throw malformed(line, explain(e));
    } catch (EOFException | ZipException e) {
      throw new DemoException(file + " is a damaged or incomplete gzip file. Compress it again.");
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

  /** Jackson's own words, unless they hide the cause or give advice to programmers. */
  private static String explain(JsonProcessingException e) {
    String problem = e.getOriginalMessage();
    if (problem.startsWith("Invalid UTF-8")) {
      return "the text is neither UTF-8 nor UTF-16. Save the file as UTF-8.";
    }
    if (problem.startsWith("Non-standard token")) {
      return "JSON has no NaN or Infinity. Write null, or leave the field out.";
    }
    if (problem.startsWith("Duplicate field")) {
      return problem + ". Put a field's values in one array.";
    }
    if (problem.startsWith("Unexpected end-of-input")) {
      return "the file ends inside a document or an array. Check that it is complete.";
    }
    return problem + ". " + FORMS;
  }

  private DemoException malformed(int line, String problem) {
    return new DemoException(file + ", line " + line + ": " + problem);
  }
}
