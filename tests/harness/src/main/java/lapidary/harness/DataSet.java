package lapidary.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * A public data set, which a checkout may lack, or its small generated twin with the same fields.
 */
public final class DataSet {
  private static final List<String> SUBJECTS =
      List.of(
          "people/adults/man",
          "people/adults/woman",
          "nature/landscape/hill",
          "nature/water: inland/river",
          "people/adults/man, old",
          "religion and belief/universal religious imagery/blessing",
          "people/actions: postures and motions/arm\\/arms raised",
          "architecture/features/arch",
          "places/UK counties/Kent");
  private static final List<String> ARTISTS =
      List.of(
          "Joseph Mallord William Turner",
          "William Blake",
          "Henry Moore",
          "Robert Blake",
          "Paul C\u00e9zanne");
  private static final List<String> CLASSES =
      List.of("on paper, unique", "on paper, print", "painting", "sculpture", "relief");
  private static final List<String> COLORS =
      List.of("Black", "White", "Blue", "Red", "Sky Blue", "Light Brown Wood", "Gr\u00fcn");

  /** JSON lines, compressed with gzip. */
  public final Path file;

  /** False for a twin, on which the known answers do not hold. */
  public final boolean isPublic;

  private DataSet(Path file, boolean isPublic) {
    this.file = file;
    this.isPublic = isPublic;
  }

  /** The twin of the Tate Collection, and the collection where it is at hand. */
  public static List<DataSet> artworks() {
    return both("artworks.jsonl.gz", 3_000, DataSet::artwork);
  }

  /** The same for the Open Filament Database, whose products have their SKUs as children. */
  public static List<DataSet> filaments() {
    return both("filaments.jsonl.gz", 200, DataSet::filament);
  }

  private static List<DataSet> both(
      String name, int size, BiFunction<Integer, Random, Object> document) {
    Path twin = Build.workDir("twins").resolve(name);
    Random random = new Random(size);
    try {
      Files.createDirectories(twin.getParent());
      try (Writer out =
          new OutputStreamWriter(
              new GZIPOutputStream(Files.newOutputStream(twin)), StandardCharsets.UTF_8)) {
        for (int number = 0; number < size; number++) {
          out.write(Json.write(document.apply(number, random)) + "\n");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Path real = Build.publicData().resolve(name);
    return Files.exists(real)
        ? List.of(new DataSet(twin, false), new DataSet(real, true))
        : List.of(new DataSet(twin, false));
  }

  private static Object artwork(int number, Random random) {
    Map<String, Object> work = new LinkedHashMap<>();
    work.put("id", "A" + number);
    work.put(
        "artist_s",
        random.nextInt(3) == 0 ? "Artist " + random.nextInt(300) : skewed(ARTISTS, random));
    work.put("classification_s", skewed(CLASSES, random));
    work.put(
        "acquired_i", skewed(List.of(1856, 1922, 1975, 1997, 1850 + random.nextInt(160)), random));
    if (random.nextInt(20) > 0) {
      work.put("width_d", 10.0 + random.nextInt(1 + random.nextInt(1500)));
    }
    Set<String> paths = new TreeSet<>();
    for (int left = random.nextInt(6); left > 0; left--) {
      paths.add(
          random.nextInt(4) == 0
              ? "objects/things/thing " + random.nextInt(400)
              : skewed(SUBJECTS, random));
    }
    work.put("subject_path_ss", paths);
    work.put(
        "subject_ss",
        paths.stream()
            .map(path -> path.split("/", 3)[2].replace("\\/", "/"))
            .collect(Collectors.toList()));
    return work;
  }

  private static Object filament(int number, Random random) {
    List<Object> skus = new ArrayList<>();
    for (int left = 1 + random.nextInt(12); left > 0; left--) {
      Map<String, Object> sku = new LinkedHashMap<>();
      sku.put("id", "p" + number + "-" + left);
      sku.put("type_s", "sku");
      sku.put("color_s", skewed(COLORS, random));
      sku.put(
          "trait_ss",
          List.of("matte", "contains_wood").subList(0, skewed(List.of(0, 1, 2), random)));
      sku.put("weight_i", skewed(List.of(1000, 750, 3000), random));
      sku.put("diameter_d", skewed(List.of(1.75, 2.85), random));
      sku.put("refill_b", random.nextInt(9) == 0);
      skus.add(sku);
    }
    return new TreeMap<>(
        Map.of(
            "id",
            "p" + number,
            "type_s",
            "product",
            "brand_s",
            "brand_" + random.nextInt(20),
            "_childDocuments_",
            skus));
  }

  private static <T> T skewed(List<T> values, Random random) {
    return values.get(random.nextInt(1 + random.nextInt(values.size())));
  }

  /** A document on each. */
  public List<String> lines() {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .collect(Collectors.toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The values that most documents have, with their counts, in the order of a facet. */
  public Map<String, Integer> top(int limit, Function<JsonNode, Collection<String>> values) {
    Map<String, Integer> counts = new TreeMap<>();
    lines()
        .forEach(
            line ->
                Set.copyOf(values.apply(Json.parse(line)))
                    .forEach(value -> counts.merge(value, 1, Integer::sum)));
    Map<String, Integer> top = new LinkedHashMap<>();
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(limit)
        .forEach(entry -> top.put(entry.getKey(), entry.getValue()));
    return top;
  }

  /** Of the filaments: the four colours that most products have. */
  public Map<String, Integer> topColors() {
    return top(4, product -> product.findValuesAsText("color_s"));
  }

  @Override
  public String toString() {
    return isPublic ? "public" : "generated";
  }
}
