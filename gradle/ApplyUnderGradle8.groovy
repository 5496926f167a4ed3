// Arguments: the root folder, a scratch folder, and NAME=FOLDER for each subproject.
// Throws where a build script uses what Gradle 8 has removed.
import org.gradle.api.artifacts.ExternalModuleDependency
import org.gradle.api.artifacts.result.UnresolvedDependencyResult
import org.gradle.testfixtures.ProjectBuilder

def root = ProjectBuilder.builder()
    .withName('lapidary')
    .withProjectDir(new File(args[0]))
    .withGradleUserHomeDir(new File(args[1]))
    .build()
args.drop(2).each {
  def (name, folder) = it.split('=', 2)
  ProjectBuilder.builder().withName(name).withProjectDir(new File(folder)).withParent(root).build()
}

def settings = new Properties()
root.file('gradle.properties').withInputStream { settings.load(it) }
settings.each { name, value -> root.ext.set(name, value) }

root.allprojects.each { it.apply(from: it.file('build.gradle')) }

// Gradle 8 reads module metadata that 4.4 ignores, so it can fail to choose among variants.
root.allprojects*.configurations.flatten().findAll { it.canBeResolved }.each { configuration ->
  // A dependency on a project would need it evaluated, which ProjectBuilder cannot do here.
  def external = configuration.copyRecursive { it instanceof ExternalModuleDependency }
  external.incoming.resolutionResult.allDependencies.each {
    if (it instanceof UnresolvedDependencyResult) {
      throw it.failure
    }
  }
}

def tasks = root.allprojects*.tasks.flatten()
println "Gradle ${root.gradle.gradleVersion} accepts the build scripts: ${tasks.size()} tasks."
// ProjectBuilder leaves threads running.
System.exit(0)
