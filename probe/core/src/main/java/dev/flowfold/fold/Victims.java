package dev.flowfold.fold;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the definitions that a full table withdraws: those that the window does not use, coldest
 * first, and dependants before their inner ones. Sorting the table is dear, and all that is unused
 * cools alike, so the colder half of one sort serves for as many windows as it lasts.
 */
final class Victims {
  private static final int GROUP = 32;

  private final Census census;
  private final IdTable table;
  private final Ranking ranking = new Ranking();
  private long sortedWindow;
  private int next;

  /** Takes what was read only to fetch it, so that the compiler keeps the reads. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  Victims(Census census, IdTable table) {
    this.census = census;
    this.table = table;
  }

  /** The next to withdraw, or null if everything is in use. */
  @Nullable Definition next() {
    Definition victim = take();
    if (victim == null) {
      sort();
      victim = take();
    }
    return victim;
  }

  private @Nullable Definition take() {
    int end = sortedWindow == census.window() ? ranking.size() : ranking.size() / 2;
    while (next < end) {
      if (next % GROUP == 0) {
        fetch(next, Math.min(end, next + GROUP));
      }
      Definition each = table.instances().get(ranking.item(next++));
      if (isIdle(each)) {
        return each;
      }
    }
    return null;
  }

  private void sort() {
    List<Definition> all = table.instances();
    sortedWindow = census.window();
    next = 0;
    ranking.clear();
    for (int index = 0; index < all.size(); index++) {
      Definition each = all.get(index);
      ranking.add(
          Ranking.key(each.heatAt(census.epoch()) * each.wireLength), index, isIdle(each) ? 1 : 0);
    }
    ranking.sort();
  }

  /** Whether nothing has used it from the window of the last sort on. */
  private boolean isIdle(Definition definition) {
    return definition.isLive() && definition.window < sortedWindow && definition.dependants == 0;
  }

  private void fetch(int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      Definition victim = table.instances().get(ranking.item(i));
      sum +=
          victim.inner.length
              + victim.value.length
              + victim.wire.length
              + table.index().fetch(victim.hash);
    }
    fetched = sum;
  }
}
