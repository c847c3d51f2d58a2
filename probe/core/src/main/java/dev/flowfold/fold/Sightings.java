package dev.flowfold.fold;

/**
 * Remembers in how many windows a value without an id has been seen. It is small and forgetful: a
 * newcomer takes the place of whatever was there, and a mistake costs only octets.
 */
final class Sightings {
  private static final int SLOTS = 1 << 19;
  private static final int COUNT_MASK = 7;

  private int[] slots = new int[0];

  /** The fingerprint must not depend on a random seed, since the output depends on it. */
  int get(long fingerprint) {
    if (slots.length == 0) {
      return 0;
    }
    int entry = slots[(int) fingerprint & (SLOTS - 1)];
    return (entry & ~COUNT_MASK) == tag(fingerprint) ? entry & COUNT_MASK : 0;
  }

  void put(long fingerprint, int sightings) {
    if (slots.length == 0) {
      slots = new int[SLOTS];
    }
    slots[(int) fingerprint & (SLOTS - 1)] = tag(fingerprint) | sightings;
  }

  private static int tag(long fingerprint) {
    return (int) (fingerprint >>> 32) & ~COUNT_MASK;
  }
}
