package lapidary.dropin;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import lapidary.harness.Response;
import org.apache.solr.client.solrj.response.QueryResponse;
import org.apache.solr.common.EnumFieldValue;
import org.apache.solr.common.SolrDocumentList;
import org.apache.solr.common.util.JavaBinCodec;
import org.apache.solr.common.util.NamedList;

/** A javabin response as lines that give each part's path, type and value, in order. */
public final class Transcript {
  private static final Set<String> VARYING =
      Set.of("/responseHeader/QTime", "/responseHeader/params", "/debug");

  /** In the warning about a facet that Solr's coordinator has merged. */
  public static final String NOT_PROVEN = "is not proven";

  private static final String ESTIMATES = "are Solr's estimates";

  private final NamedList<?> response;
  private final List<String> lines = new ArrayList<>();

  public Transcript(Response answer) {
    try (JavaBinCodec codec = new JavaBinCodec()) {
      response = (NamedList<?>) codec.unmarshal(new ByteArrayInputStream(answer.bytes()));
    } catch (IOException | ClassCastException e) {
      throw new AssertionError("Not javabin: " + answer, e);
    }
    if (answer.status() == 200) {
      dropWarningsOfOurs();
      write("", response);
    } else {
      // Any shard may be the first to fail.
      String message = message((NamedList<?>) response.get("error"));
      message = Request.inStockTerms(message).replaceAll("Error from server at \\S+ ?", "");
      // A failure inside Solr may quote a shard's request after a colon, or a trace.
      lines.add(
          answer.status()
              + " "
              + (answer.status() == 500 ? message.replaceAll("(?s)[:\n].*", "") : message));
    }
  }

  /** They say that an answer is Solr's, which is what it is compared with. */
  private void dropWarningsOfOurs() {
    NamedList<?> header = (NamedList<?>) response.get("responseHeader");
    List<?> warnings = header == null ? null : (List<?>) header.get("warnings");
    if (warnings != null) {
      warnings.removeIf(
          line -> line.toString().contains(NOT_PROVEN) || line.toString().contains(ESTIMATES));
      if (warnings.isEmpty()) {
        header.remove("warnings");
      }
    }
  }

  /** Solr 10 puts a shard's message among the details. */
  private static String message(NamedList<?> error) {
    Object details = error.get("details");
    Object remote = details instanceof List ? ((List<?>) details).get(0) : null;
    return String.valueOf(
        remote instanceof Map
            ? ((NamedList<?>) ((Map<?, ?>) remote).get("remoteError")).get("msg")
            : error.get("msg"));
  }

  /** Solr counts a streamed facet while it writes, so a failure cuts its response short. */
  public static boolean breaksOff(Response response) {
    return response.text().contains("Error during facet streaming");
  }

  /** Describes the first difference from an expected response. Null if there is none. */
  public String differenceFrom(Transcript expected) {
    for (int i = 0; i < Math.max(lines.size(), expected.lines.size()); i++) {
      if (!line(i).equals(expected.line(i))) {
        return "expected " + expected.line(i) + "\n  but got  " + line(i);
      }
    }
    return null;
  }

  /** Takes the lines below a path out of the transcript, and returns them. */
  public List<String> extract(String path) {
    List<String> below =
        lines.stream().filter(line -> line.startsWith(path)).collect(Collectors.toList());
    lines.removeIf(line -> line.startsWith(path));
    return below;
  }

  /** The entries of {@code debug.lapidary.facets}, of all shards. */
  public List<NamedList<?>> facetReports() {
    Object part = reported("facets");
    List<NamedList<?>> reports = new ArrayList<>();
    if (part != null) {
      ((Collection<?>) part).forEach(report -> reports.add((NamedList<?>) report));
    }
    return reports;
  }

  private Object reported(String entry) {
    Object part = response;
    for (String name : List.of("debug", "lapidary", entry)) {
      part = part == null ? null : ((NamedList<?>) part).get(name);
    }
    return part;
  }

  /** Reads the response as a SolrJ client does, which throws on a type that it does not expect. */
  public void readWithSolrj() {
    NamedList<Object> copy = new NamedList<>();
    response.forEach(copy::add);
    QueryResponse read = new QueryResponse();
    read.setResponse(copy);
    read.getJsonFacetingResponse();
  }

  private String line(int index) {
    return index < lines.size() ? lines.get(index) : "the end";
  }

  private void write(String path, Object part) {
    if (VARYING.contains(path)) {
      return;
    }
    String head = path + " " + (part == null ? "null" : part.getClass().getSimpleName());
    if (path.equals("/expanded")) {
      // Solr lists these groups in the order of a hash table with a random seed.
      Map<String, Object> groups = new TreeMap<>();
      ((NamedList<?>) part).forEach(groups::put);
      groups.forEach((key, group) -> write(path + "/" + key, group));
    } else if (part instanceof NamedList) {
      lines.add(head);
      NamedList<?> list = (NamedList<?>) part;
      for (int i = 0; i < list.size(); i++) {
        write(path + "/" + (list.getName(i) == null ? "(null)" : list.getName(i)), list.getVal(i));
      }
    } else if (part instanceof Map) {
      lines.add(head);
      ((Map<?, ?>) part).forEach((key, value) -> write(path + "/" + key, value));
    } else if (part instanceof List && !(part instanceof SolrDocumentList)) {
      lines.add(head);
      List<?> list = (List<?>) part;
      for (int i = 0; i < list.size(); i++) {
        write(path + "/" + i, list.get(i));
      }
    } else {
      lines.add(head + " " + text(part));
    }
  }

  private static String text(Object value) {
    if (value instanceof byte[]) {
      return Arrays.toString((byte[]) value);
    } else if (value instanceof EnumFieldValue) {
      return value + "=" + ((EnumFieldValue) value).toInt();
    }
    return String.valueOf(value instanceof Date ? ((Date) value).toInstant() : value);
  }
}
