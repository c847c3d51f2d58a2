package dev.flowfold.notation;

import dev.flowfold.ipfix.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A method as it is typed: {@code name:argument,setting=value,…}. */
public final class Spec {
  private final String name;
  private final String rest;
  private final List<String> parts = new ArrayList<>();
  private final List<String> asked = new ArrayList<>();

  private Spec(String text) {
    int colon = text.indexOf(':');
    name = (colon < 0 ? text : text.substring(0, colon)).strip().toLowerCase(Locale.ROOT);
    rest = colon < 0 ? "" : text.substring(colon + 1).strip();
    for (String part : rest.split(",", -1)) {
      if (!part.isBlank()) {
        parts.add(part.strip());
      }
    }
  }

  /** Has the method of that name read its part, and refuses whatever that leaves unread. */
  public static <T> T read(String text, Map<String, Function<Spec, T>> methods) {
    Spec spec = new Spec(text);
    Function<Spec, T> method = methods.get(spec.name);
    if (method == null) {
      throw new IllegalArgumentException(
          "there is no method '"
              + spec.name
              + "'; did you mean "
              + Spelling.nearest(spec.name, new TreeSet<>(methods.keySet()))
              + "?");
    }
    T made = method.apply(spec);
    if (!spec.parts.isEmpty()) {
      throw new IllegalArgumentException(
          spec.name
              + " does not take '"
              + spec.parts.get(0)
              + "'; "
              + (spec.asked.isEmpty()
                  ? "leave it out"
                  : "its settings are " + String.join(", ", spec.asked)));
    }
    return made;
  }

  /** All that follows the colon, for a method with a grammar of its own. */
  public String rest() {
    parts.clear();
    return rest;
  }

  /** The first part; the example shows how to write it, should it be missing. */
  public String argument(String example) {
    if (parts.isEmpty() || parts.get(0).contains("=")) {
      throw miswritten(example);
    }
    return parts.remove(0);
  }

  /** The two sides of an argument such as {@code 1/100}. */
  public List<String> ratio(String example) {
    List<String> sides = List.of(argument(example).split("/", -1));
    if (sides.size() != 2) {
      throw miswritten(example);
    }
    return sides;
  }

  public @Nullable String setting(String key) {
    asked.add(key + "=");
    for (String part : parts) {
      int mark = part.indexOf('=');
      if (mark > 0 && part.substring(0, mark).strip().equalsIgnoreCase(key)) {
        parts.remove(part);
        return part.substring(mark + 1).strip();
      }
    }
    return null;
  }

  public long count(String key, long usual, long least, long most) {
    String value = setting(key);
    return value == null ? usual : Quantity.count(value, least, most);
  }

  /** Whether a setting that has no value is given. */
  public boolean has(String word) {
    asked.add(word);
    return parts.removeIf(word::equalsIgnoreCase);
  }

  public IllegalArgumentException miswritten(String example) {
    return new IllegalArgumentException(
        "that is not how " + name + " is written; write " + name + ":" + example);
  }
}
