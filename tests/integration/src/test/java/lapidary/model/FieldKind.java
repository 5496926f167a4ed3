package lapidary.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import lapidary.harness.Build;

/** A field of some type, with its schema and some awkward values in the type's order. */
public final class FieldKind {
  /** The content of {@code enums.xml}. Its order is not the alphabet's. */
  public static final String ENUMS =
      "<enumsConfig><enum name='size'><value>XS</value><value>S</value><value>M</value>"
          + "<value>L</value><value>XL</value></enum></enumsConfig>";

  private static final String WORDS = "10 9 blue grün red 红色";
  private static final String SIZES = "XS S M L XL";
  private static final String ENUM = "enumsConfig='enums.xml' enumName='size'";
  private static final Map<String, String> NUMBERS =
      new TreeMap<>(
          Map.of(
              "Int", "-2147483648 -10 -9 0 9 10 2147483647",
              "Long", "-9223372036854775808 -1 0 9 10 4294967296 9223372036854775807",
              "Float", "-Infinity -3.4028235E38 -2.5 -0.0 0.0 1.4E-45 0.1 10.0 Infinity",
              "Double", "-Infinity -10.0 -2.5 -0.0 0.0 4.9E-324 0.1 1.7976931348623157E308",
              "Date",
                  "0001-01-01T00:00:00Z 1969-12-31T23:59:59.999Z 1970-01-01T00:00:00Z"
                      + " 2024-02-29T12:00:00.500Z 9999-12-31T23:59:59Z"));

  private final String name;
  private final String schema;
  private final List<String> values;
  private final boolean multiValued;

  private FieldKind(String type, String settings, String values, boolean many, boolean column) {
    this.name = type + (many ? "Many" : "One") + (column ? "DocValues" : "Uninverted");
    this.values = List.of(values.split(" "));
    this.multiValued = many;
    String analyzer = "<analyzer><tokenizer class='solr.WhitespaceTokenizerFactory'/></analyzer>";
    this.schema =
        String.format(
            "<fieldType name='%1$s' class='solr.%2$s' %3$s multiValued='%4$s' docValues='%5$s'>"
                + "%6$s</fieldType><field name='%1$s' type='%1$s'/>",
            name, type, settings, many, column, type.equals("TextField") ? analyzer : "");
  }

  /** Every kind of field that {@code facet.field} takes. */
  public static List<FieldKind> all() {
    List<FieldKind> kinds = new ArrayList<>();
    for (boolean many : List.of(false, true)) {
      kinds.add(new FieldKind("TextField", "", WORDS, many, false));
      kinds.add(new FieldKind("EnumFieldType", ENUM, SIZES, many, true));
      NUMBERS.forEach(
          (type, values) -> kinds.add(new FieldKind(type + "PointField", "", values, many, true)));
      for (boolean column : List.of(false, true)) {
        kinds.add(new FieldKind("StrField", "", WORDS, many, column));
        kinds.add(new FieldKind("BoolField", "", "false true", many, column));
        if (!Build.isSolr10()) {
          kinds.add(new FieldKind("EnumField", ENUM, SIZES, many, column));
        }
        NUMBERS.forEach(
            (type, values) ->
                kinds.add(
                    new FieldKind(
                        "Trie" + type + "Field", "precisionStep='8'", values, many, column)));
      }
    }
    return kinds;
  }

  /** The field's name. */
  public String name() {
    return name;
  }

  /** The field and its type, for {@code schema.xml}. */
  public String schema() {
    return schema;
  }

  /** The labels of the values, in index order. */
  public List<String> values() {
    return values;
  }

  /** Gives a document no value, one or, if the field allows it, several that may repeat. */
  public void fill(Doc doc, Random random) {
    int size = multiValued ? random.nextInt(4) : Math.min(1, random.nextInt(6));
    doc.with(name, random.ints(size, 0, values.size()).mapToObj(values::get).toArray());
  }

  @Override
  public String toString() {
    return name;
  }
}
