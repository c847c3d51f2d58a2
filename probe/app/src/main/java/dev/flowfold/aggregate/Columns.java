package dev.flowfold.aggregate;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every value that any flow has had so far, and where each lies among a row's words. */
final class Columns {
  /** A row says in one word which it has. */
  static final int MOST = Long.SIZE;

  private final List<Column> all = new ArrayList<>();
  private final Column.Kind[] kinds = new Column.Kind[MOST];
  private final int[] offsets = new int[MOST + 1];

  /** The first for which there was no room. */
  @Nullable Column refused;

  /** A distinct count is always a new column. Returns -1 if there are too many. */
  int numberOf(Column column) {
    int known = column.kind() == Column.Kind.DISTINCT ? -1 : all.indexOf(column);
    if (known >= 0 || all.size() == MOST) {
      refused = known < 0 && refused == null ? column : refused;
      return known;
    }
    kinds[all.size()] = column.kind();
    offsets[all.size() + 1] = offsets[all.size()] + column.words();
    all.add(column);
    return all.size() - 1;
  }

  int size() {
    return all.size();
  }

  /** The numbers of those of these counters that any flow has had. */
  int[] sumsNamed(List<String> names) {
    return IntStream.range(0, all.size())
        .filter(
            number ->
                kinds[number] == Column.Kind.SUM
                    && names.contains(all.get(number).element().name()))
        .toArray();
  }

  Column get(int number) {
    return all.get(number);
  }

  Column.Kind kind(int number) {
    return kinds[number];
  }

  int offset(int number) {
    return offsets[number];
  }

  int words() {
    return offsets[all.size()];
  }
}
