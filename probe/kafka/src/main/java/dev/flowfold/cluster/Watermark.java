package dev.flowfold.cluster;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** How far the sources of one partition have come, and so what time is due to be closed. */
final class Watermark {
  private record Sighting(long wallMillis, int source, long newestMillis) {}

  private final Deque<Sighting> sightings = new ArrayDeque<>();
  private final Work work;
  private final long[] newestMillis;
  private final Sighting[] settled;

  /** It begins with each source's newest time so far. */
  Watermark(Work work, long[] newestMillis) {
    this.work = work;
    this.newestMillis = newestMillis;
    this.settled = new Sighting[newestMillis.length];
    Arrays.setAll(
        settled, source -> new Sighting(System.currentTimeMillis(), source, newestMillis[source]));
  }

  /** Notes a time that a source has reached; returns whether it is the newest. */
  boolean raise(int source, long millis) {
    if (millis <= newestMillis[source]) {
      return false;
    }
    newestMillis[source] = millis;
    sightings.addLast(new Sighting(System.currentTimeMillis(), source, millis));
    return true;
  }

  /**
   * Goes only by what had been seen at a time up to which everything has come, by whichever worker.
   */
  long dueMillis(long wallMillis) {
    while (!sightings.isEmpty() && sightings.getFirst().wallMillis <= wallMillis) {
      Sighting sighting = sightings.removeFirst();
      settled[sighting.source] = sighting;
    }
    if (Arrays.stream(settled).anyMatch(sighting -> sighting.wallMillis > wallMillis)) {
      return 0;
    }
    return work.dueMillis(
        Arrays.stream(settled)
            .map(
                sighting ->
                    new Work.Standing(sighting.newestMillis, wallMillis - sighting.wallMillis))
            .toList(),
        wallMillis);
  }
}
