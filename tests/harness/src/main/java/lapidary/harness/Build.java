package lapidary.harness;

import java.nio.file.Path;

/** Where the Gradle build has put things. It says so in system properties. */
public final class Build {
  private Build() {}

  /** The top of the source tree. */
  public static Path root() {
    return Path.of(property("lapidary.root"));
  }

  /** The jars and the native library, as a user gets them. */
  public static Path distLib() {
    return root().resolve("build/dist/lib");
  }

  /** What a Solr under test gets in its {@code lib/}: those files, or the single jar. */
  public static Path plugin() {
    return Path.of(property("lapidary.plugin"));
  }

  /** A place for files that belongs to the running task. Its content outlasts the run. */
  public static Path workDir(String name) {
    return Path.of(property("lapidary.work"), name);
  }

  /** The folder of public data sets, which need not exist. Given to tests only. */
  public static Path publicData() {
    return Path.of(property("lapidary.publicData"));
  }

  /** The jars of the Solr under test; {@code -PserverVersion} chooses another release. */
  public static String solrClasspath() {
    return property("lapidary.solrClasspath");
  }

  public static boolean isSolr10() {
    return solrClasspath().contains("solr-core-10.");
  }

  /** The jars of Solr 8. Given to the task {@code solr8Test} only. */
  public static String solr8Classpath() {
    return property("lapidary.solr8Classpath");
  }

  /** The {@code java} that runs Solr: {@code -PserverJava}, or else this JVM's own. */
  public static Path serverJava() {
    String own = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return Path.of(System.getProperty("lapidary.serverJava", own));
  }

  private static String property(String name) {
    String value = System.getProperty(name);
    if (value == null) {
      throw new IllegalStateException(
          "The system property " + name + " is not set. Run this through ./gradlew.");
    }
    return value;
  }
}
