package lapidary.dropin;

import java.util.List;
import lapidary.model.FieldKind;

/** A field that requests may name, with some of its values. */
public final class Field {
  public final String name;
  public final List<String> values;

  /** False for numbers, dates and enums, which take no prefix. */
  public final boolean hasTerms;

  public Field(String name, boolean hasTerms, List<String> values) {
    this.name = name;
    this.hasTerms = hasTerms;
    this.values = values;
  }

  public static Field of(FieldKind kind) {
    return new Field(kind.name(), kind.name().matches("(Str|Text|Bool).*"), kind.values());
  }

  boolean isNumeric() {
    return !hasTerms && !name.startsWith("Enum") && !name.equals("span");
  }

  boolean isBoolean() {
    return name.startsWith("Bool");
  }

  public String prefix(Dice dice) {
    String value = dice.among(values);
    return dice.oneIn(8) ? "zz" : value.substring(0, dice.below(Math.min(3, value.length()) + 1));
  }
}
