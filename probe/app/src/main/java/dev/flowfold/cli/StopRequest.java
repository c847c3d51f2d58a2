package dev.flowfold.cli;

import java.util.ArrayList;
import java.util.List;

/** Asks a run to flush everything and end. Any thread may use it. */
final class StopRequest {
  private final List<Runnable> listeners = new ArrayList<>();
  private volatile boolean made;

  boolean isMade() {
    return made;
  }

  synchronized void make() {
    made = true;
    listeners.forEach(Runnable::run);
    listeners.clear();
  }

  /** The listener runs when the request is made, or now if it has been. */
  synchronized void listen(Runnable listener) {
    if (made) {
      listener.run();
    } else {
      listeners.add(listener);
    }
  }

  synchronized void forget(Runnable listener) {
    listeners.remove(listener);
  }
}
