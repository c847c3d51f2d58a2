package dev.flowfold.fold;

/**
 * Learns, for one run, how often a value that has been seen in so many windows comes again. It
 * watches every value, defined or not, so it learns without having to bet.
 */
final class Forecast {
  /**
   * Windows are counted up to this many. Values that all recur in step have no elders to learn
   * from, and are trusted once they have come this often.
   */
  static final int MAX_SIGHTINGS = 4;

  /** A value that comes again is credited with at most this many uses. */
  private static final int HORIZON = 4;

  /** Values assumed never to have come again, so that a few that did prove little. */
  private static final int PRIOR = 4;

  private static final int MEMORY = 1 << 18;

  private final double[] reached = new double[MAX_SIGHTINGS + 1];
  private final double[] laterUses = new double[MAX_SIGHTINGS + 1];

  /** Notes a value's uses in this window, and returns in how many it has now been seen. */
  int observe(int earlierSightings, int uses) {
    for (int sightings = 1; sightings <= earlierSightings; sightings++) {
      laterUses[sightings] += uses;
    }
    if (earlierSightings == MAX_SIGHTINGS) {
      return MAX_SIGHTINGS;
    }
    if (++reached[earlierSightings + 1] > MEMORY) {
      for (int i = 0; i <= MAX_SIGHTINGS; i++) {
        reached[i] /= 2;
        laterUses[i] /= 2;
      }
    }
    return earlierSightings + 1;
  }

  /** The uses that such a value may be expected to have in later windows. */
  double laterUses(int sightings) {
    int known = Math.min(sightings, MAX_SIGHTINGS - 1);
    return Math.min(laterUses[known], HORIZON * reached[known + 1]) / (reached[known] + PRIOR);
  }
}
