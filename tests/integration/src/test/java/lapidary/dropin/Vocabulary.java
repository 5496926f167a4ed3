package lapidary.dropin;

import java.util.List;
import java.util.stream.Collectors;
import lapidary.harness.Params;

/** The fields and queries that make sense on an index. */
public class Vocabulary {
  private final List<Field> common;
  private final List<Field> all;
  private final List<String> queries;

  /** Matches the last document of every block. */
  final String parents;

  /** Half of all choices fall on the {@code common} fields. */
  public Vocabulary(List<Field> common, List<Field> all, List<String> queries, String parents) {
    this.common = common;
    this.all = all;
    this.queries = queries;
    this.parents = parents;
  }

  public Field field(Dice dice) {
    return dice.among(dice.oneIn(2) ? common : all);
  }

  /** A field of numbers or dates. */
  Field number(Dice dice) {
    return dice.oneIn(2) ? smallNumber(dice) : numberAmong(all, dice);
  }

  /** One whose sums are the same in any order. */
  Field smallNumber(Dice dice) {
    return numberAmong(common, dice);
  }

  private static Field numberAmong(List<Field> fields, Dice dice) {
    List<Field> numbers = fields.stream().filter(Field::isNumeric).collect(Collectors.toList());
    return dice.among(numbers.isEmpty() ? fields : numbers);
  }

  public String query(Dice dice) {
    return dice.among(queries);
  }

  /** A query and filters, which carry the tags q, a and b. */
  public Params search(Dice dice) {
    Params search =
        Params.of("q", "{!tag=q}" + (dice.oneIn(2) ? "*:*" : query(dice)))
            .and(Params.of("rows", dice.of(0, 0, 0, 2), "fl", "id", "sort", "id asc"));
    for (String tag : List.of("a", "b")) {
      if (dice.oneIn(3)) {
        String caching = dice.oneIn(8) ? " cache=false}" : "}";
        search = search.add("fq", "{!tag=" + tag + caching + query(dice));
      }
    }
    return search;
  }

  public String tags(Dice dice) {
    return dice.among(List.of("a", "b", "a,b", "q", "a,q", "unused"));
  }
}
