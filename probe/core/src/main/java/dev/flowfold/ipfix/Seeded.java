package dev.flowfold.ipfix;

import java.util.concurrent.ThreadLocalRandom;

/** A hash that differs from run to run, so that no exporter can choose templates that collide. */
final class Seeded {
  private static final long SEED = ThreadLocalRandom.current().nextLong();
  private static final long MULTIPLIER = ThreadLocalRandom.current().nextLong() | 1;

  private Seeded() {}

  static long hash(long value) {
    return ((value ^ SEED) * MULTIPLIER) ^ Math.multiplyHigh(value ^ SEED, MULTIPLIER);
  }
}
