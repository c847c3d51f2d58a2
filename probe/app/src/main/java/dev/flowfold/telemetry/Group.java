package dev.flowfold.telemetry;

import dev.flowfold.render.Escapes;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The stages of one kind, with their counters.
 *
 * @param stage the kind's name in a metric, and the label that tells its members apart
 * @param title the kind's name in the statistics file
 * @param name a member's name; or null if there is just the one
 */
record Group<T>(
    String stage,
    String title,
    List<Catalogue.Counter<T>> counters,
    List<T> members,
    @Nullable Function<T, String> name) {
  static <T> Group<T> ofOne(String stage, List<Catalogue.Counter<T>> counters, T member) {
    return new Group<>(stage, stage, counters, List.of(member), null);
  }

  String json() {
    if (name == null) {
      return "  \"" + title + "\": {" + json(members.get(0)) + "}";
    }
    StringJoiner each =
        new StringJoiner(",", "  \"" + title + "\": [", members.isEmpty() ? "]" : "\n  ]");
    for (T member : members) {
      each.add(
          "\n    {\"name\": " + Escapes.forJson(name.apply(member)) + ", " + json(member) + "}");
    }
    return each.toString();
  }

  private String json(T member) {
    StringJoiner pairs = new StringJoiner(", ");
    for (Catalogue.Counter<T> counter : counters) {
      pairs.add("\"" + counter.name() + "\": " + counter.reading().applyAsLong(member));
    }
    return pairs.toString();
  }
}
