package dev.flowfold.meter;

import java.util.function.IntPredicate;

/** The flows in a cache, as its policies see them. */
interface Residents {
  int size();

  long packets(int flow);

  long octets(int flow);

  long lastNanos(int flow);

  /** Discards the flows that pass a test, which is put to each once, oldest first. */
  void discardIf(IntPredicate test);
}
