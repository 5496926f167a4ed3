package lapidary.harness;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The files of a core's {@code conf/}. Immutable: each variation is a new config set. */
public final class ConfigSet {
  private static final String SOLRCONFIG = "solrconfig.xml";
  private static final String SCHEMA = "schema.xml";

  private final Map<String, String> files;

  private ConfigSet(Map<String, String> files) {
    this.files = files;
  }

  /** The demo's: Lapidary at {@code /select} and Solr's own components at {@code /stock}. */
  public static ConfigSet demo() {
    Path conf = Build.root().resolve("solr-config/demo/conf");
    return new ConfigSet(
        Map.of(
            SOLRCONFIG, FileTrees.read(conf.resolve(SOLRCONFIG)),
            SCHEMA, FileTrees.read(conf.resolve(SCHEMA))));
  }

  /** The demo's without any line that names a class of Lapidary. Solr 8 takes it too. */
  public static ConfigSet stock() {
    ConfigSet demo = demo();
    String solrconfig = demo.files.get(SOLRCONFIG).replaceAll(".*class=\"lapidary\\..*/>", "");
    return demo.withFile(SOLRCONFIG, solrconfig);
  }

  /** Adds elements to {@code <config>}. */
  public ConfigSet withSolrconfig(String xml) {
    return replaceInSolrconfig("</config>", xml + "\n</config>");
  }

  /** Adds elements, such as a merge policy, to {@code <indexConfig>}. */
  public ConfigSet withIndexConfig(String xml) {
    return replaceInSolrconfig("</indexConfig>", xml + "\n</indexConfig>");
  }

  /** Keeps the segment that each commit writes. */
  public ConfigSet withoutMerges() {
    return withIndexConfig(
        "<mergePolicyFactory class=\"org.apache.solr.index.NoMergePolicyFactory\"/>");
  }

  /** Takes away the field by which Solr knows blocks, and so the documents at their top. */
  public ConfigSet withoutRoot() {
    return replaceInSchema("name=\"_root_\"", "name=\"unused_root\"");
  }

  /** Gives {@code /select} some elements, such as defaults or last components. */
  public ConfigSet withSelect(String xml) {
    String handler = "<requestHandler name=\"/select\" class=\"solr.SearchHandler\"";
    return replaceInSolrconfig(handler + "/>", handler + ">" + xml + "</requestHandler>");
  }

  /**
   * Declares Solr's elevation as {@code elevator}, and its spellchecker on a field as {@code
   * spellcheck}.
   */
  public ConfigSet withElevatorAndSpellcheck(String field) {
    return withFile("elevate.xml", "<elevate/>")
        .withSolrconfig(
            "<searchComponent name='elevator' class='solr.QueryElevationComponent'><str"
                + " name='queryFieldType'>string</str><str"
                + " name='config-file'>elevate.xml</str></searchComponent>")
        .withSolrconfig(
            "<searchComponent name='spellcheck' class='solr.SpellCheckComponent'><lst"
                + " name='spellchecker'><str name='classname'>solr.DirectSolrSpellChecker</str><str"
                + " name='field'>"
                + field
                + "</str></lst></searchComponent>");
  }

  /** Gives each of Lapidary's three components some settings. */
  public ConfigSet withSettings(String xml) {
    String solrconfig =
        files
            .get(SOLRCONFIG)
            .replaceAll(
                "(class=\"lapidary[\\w.]+Component\")/>", "$1>" + xml + "</searchComponent>");
    return withFile(SOLRCONFIG, solrconfig);
  }

  /** Adds fields or field types to the schema. */
  public ConfigSet withSchema(String xml) {
    return replaceInSchema("</schema>", xml + "\n</schema>");
  }

  /** Makes Solr record each child's place in {@code _nest_path_}. */
  public ConfigSet withNestPath() {
    return withSchema(
        "<fieldType name=\"nest_path\" class=\"solr.NestPathField\"/>"
            + "<field name=\"_nest_path_\" type=\"nest_path\"/>");
  }

  public ConfigSet replaceInSolrconfig(String text, String replacement) {
    return replace(SOLRCONFIG, text, replacement);
  }

  public ConfigSet replaceInSchema(String text, String replacement) {
    return replace(SCHEMA, text, replacement);
  }

  /** Adds a file, or replaces a whole one. */
  public ConfigSet withFile(String name, String content) {
    Map<String, String> changed = new HashMap<>(files);
    changed.put(name, content);
    return new ConfigSet(changed);
  }

  public void writeTo(Path conf) {
    (Build.isSolr10() ? withoutStreaming() : this)
        .files.forEach((name, content) -> FileTrees.write(conf.resolve(name), content));
  }

  /** The Solr 10 of the tests lacks solr-solrj-streaming, which these handlers need. */
  private ConfigSet withoutStreaming() {
    return withSolrconfig(
        Stream.of("/export", "/stream", "/graph")
            .map(
                path -> "<requestHandler name='" + path + "' class='solr.NotFoundRequestHandler'/>")
            .collect(Collectors.joining()));
  }

  private ConfigSet replace(String file, String text, String replacement) {
    String content = files.get(file);
    if (!content.contains(text)) {
      throw new IllegalArgumentException(file + " does not contain " + text);
    }
    return withFile(file, content.replace(text, replacement));
  }
}
