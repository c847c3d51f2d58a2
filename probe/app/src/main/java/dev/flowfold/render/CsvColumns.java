package dev.flowfold.render;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The columns of a CSV: every field of every template, each template's in their order. */
final class CsvColumns {
  /** Past this many, a new header begins. */
  static final int MAX_COLUMNS = 8192;

  private final List<String> inOrder = new ArrayList<>();
  private final Map<String, Integer> arrival = new HashMap<>();

  int size() {
    return inOrder.size();
  }

  /** The number of each field's column, in the order of arrival; -1 for one that is left out. */
  int[] add(Template template) {
    List<@Nullable String> names = FieldNames.of(template);
    int[] numbers = new int[names.size()];
    int next = inOrder.size();
    // Backwards, so that a new column goes just before the next that this template shares.
    for (int i = names.size() - 1; i >= 0; i--) {
      String name = names.get(i);
      if (name != null && arrival.putIfAbsent(name, arrival.size()) == null) {
        inOrder.add(next, name);
      } else if (name != null) {
        next = inOrder.indexOf(name);
      }
      numbers[i] = name == null ? -1 : requireNonNull(arrival.get(name));
    }
    return numbers;
  }

  String header() {
    return String.join(",", inOrder);
  }

  /** For each column as printed, its number in the order of arrival. */
  int[] printingOrder() {
    return inOrder.stream().mapToInt(name -> requireNonNull(arrival.get(name))).toArray();
  }
}
