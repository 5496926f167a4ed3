package lapidary.harness;

/** One Solr for all the test classes of a run. Each class makes its own cores in it. */
public final class SharedSolr {
  private static SolrProcess solr;
  private static int cores;

  private SharedSolr() {}

  public static synchronized SolrProcess get() {
    if (solr == null) {
      solr =
          SolrProcess.on(SolrHome.create(Build.workDir("shared")))
              // So that small indexes need further rounds too.

              .property("lapidary.shortList", 8)
              .property("lapidary.threads", 2)
              .quickStart()
              .start();
      Runtime.getRuntime().addShutdownHook(new Thread(solr::kill));
    }
    return solr;
  }

  /** An empty core under a name of its own. Close it when done. */
  public static synchronized Core newCore(ConfigSet config) {
    cores++;
    return get().createCore("core" + cores, config);
  }
}
