package lapidary.harness;

import java.nio.file.Path;

/** A Solr home on disk. */
public final class SolrHome {
  private static final String SOLR_XML =
      String.join(
          "\n",
          "<solr>",
          "  <solrcloud>",
          "    <str name=\"host\">127.0.0.1</str>",
          "    <int name=\"hostPort\">${hostPort:0}</int>",
          Build.isSolr10() ? "" : "    <str name=\"hostContext\">solr</str>",
          "  </solrcloud>",
          "  <metrics enabled=\"${metricsEnabled:true}\"/>",
          "</solr>",
          "");

  private final Path dir;

  private SolrHome(Path dir) {
    this.dir = dir.toAbsolutePath();
    FileTrees.write(this.dir.resolve("solr.xml"), SOLR_XML);
  }

  /** A home without cores, with the plugin in {@code lib/}. Deletes what {@code dir} held. */
  public static SolrHome create(Path dir) {
    FileTrees.delete(dir);
    return open(dir);
  }

  /** Like {@link #create}, but keeps the cores of an earlier run. */
  public static SolrHome open(Path dir) {
    SolrHome home = new SolrHome(dir);
    FileTrees.mirror(Build.plugin(), home.lib());
    return home;
  }

  /** A home with neither cores nor the plugin. Deletes what {@code dir} held. */
  public static SolrHome withoutPlugin(Path dir) {
    FileTrees.delete(dir);
    return new SolrHome(dir);
  }

  public Path dir() {
    return dir;
  }

  public Path lib() {
    return dir.resolve("lib");
  }

  public Path coreDir(String name) {
    return dir.resolve(name);
  }

  /** Writes a core for Solr to find when it starts. An index that is already there stays. */
  public SolrHome addCore(String name, ConfigSet config) {
    configure(name, config);
    FileTrees.write(coreDir(name).resolve("core.properties"), "name=" + name + "\n");
    return this;
  }

  void configure(String name, ConfigSet config) {
    config.writeTo(coreDir(name).resolve("conf"));
  }
}
