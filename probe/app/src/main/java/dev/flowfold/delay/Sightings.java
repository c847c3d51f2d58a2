package dev.flowfold.delay;

import java.util.Arrays;

/** Packet reports, each reduced to a row of longs. */
final class Sightings {
  static final int TIME = 0;
  static final int DIGEST = 1;
  static final int LENGTH = 2;

  /** Where the words of a {@link FlowWords} begin. */
  static final int FLOW = 3;

  static final int STRIDE = FLOW + FlowWords.COUNT;

  long[] words;
  int count;

  Sightings(int rows) {
    words = new long[rows * STRIDE];
  }

  /** Adds a row for the caller to fill in, and returns where it begins in {@link #words}. */
  int claim() {
    if (count * STRIDE == words.length) {
      words = Arrays.copyOf(words, 2 * words.length);
    }
    return count++ * STRIDE;
  }

  void add(Sightings source, int row) {
    int at = claim();
    System.arraycopy(source.words, row * STRIDE, words, at, STRIDE);
  }

  long time(int row) {
    return words[row * STRIDE + TIME];
  }
}
