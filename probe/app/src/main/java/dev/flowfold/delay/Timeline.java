package dev.flowfold.delay;

import dev.flowfold.ipfix.Times;
import java.util.ArrayList;
import java.util.List;

/** A whole run in a few hundred equal slices of time, which double in length as it goes on. */
public final class Timeline {
  /** The delays that a slice keeps for its percentiles. */
  static final int ROOM = 1024;

  private static final int MAX_SLICES = 256;

  private final List<List<Tally>> directions = List.of(new ArrayList<>(), new ArrayList<>());
  private long startNanos = -1;
  private long sliceNanos = Times.NANOS_PER_MILLI;

  public long startNanos() {
    return startNanos;
  }

  public long sliceNanos() {
    return sliceNanos;
  }

  /** Up to the last in which that direction had a packet. */
  public List<Tally> slices(Direction direction) {
    return directions.get(direction.upstream);
  }

  /** Times must not go back. */
  Tally at(long nanos, Direction direction) {
    startNanos = startNanos < 0 ? nanos : startNanos;
    while ((nanos - startNanos) / MAX_SLICES >= sliceNanos) {
      sliceNanos *= 2;
      directions.forEach(Timeline::halve);
    }
    List<Tally> slices = slices(direction);
    int slice = (int) ((nanos - startNanos) / sliceNanos);
    while (slices.size() <= slice) {
      slices.add(new Tally());
    }
    return slices.get(slice);
  }

  private static void halve(List<Tally> slices) {
    for (int i = 0; i < slices.size(); i++) {
      if (i % 2 == 0) {
        slices.set(i / 2, slices.get(i));
      } else {
        slices.get(i / 2).absorb(slices.get(i), ROOM);
      }
    }
    slices.subList((slices.size() + 1) / 2, slices.size()).clear();
  }
}
