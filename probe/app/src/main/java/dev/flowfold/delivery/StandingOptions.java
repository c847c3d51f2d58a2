package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/**
 * The latest options record of each template and scope, such as a sampling rate or whose a domain
 * is. A new connection or a new file begins with them, so that it stands alone.
 */
final class StandingOptions {
  static final int MAX_OCTETS = 4 << 20;

  private static final int OVERHEAD = 512;

  private final LatestOptions latest = new LatestOptions(MAX_OCTETS, StandingOptions::footprint);

  /** Records that a session has taken, and may yet hand back. */
  private final Deque<Batch> unconfirmed = new ArrayDeque<>();

  private int unconfirmedOctets;

  /** Notes the options records of a batch that a session is about to take. */
  void note(Batch batch) {
    for (int at = 0; batch.template().isOptions() && at < batch.length(); at = batch.next(at)) {
      Batch record = LatestOptions.single(batch, at);
      unconfirmed.addLast(record);
      unconfirmedOctets += footprint(record);
      while (unconfirmedOctets > MAX_OCTETS) {
        confirmOldest();
      }
    }
  }

  /** Takes all that were noted for sent, but for those among the batches that were handed back. */
  void confirm(List<Batch> recalled) {
    int unsent = 0;
    for (Batch batch : recalled) {
      unsent += batch.template().isOptions() ? batch.count() : 0;
    }
    while (unconfirmed.size() > unsent) {
      confirmOldest();
    }
    unconfirmed.clear();
    unconfirmedOctets = 0;
  }

  Collection<Batch> records() {
    return latest.records();
  }

  private void confirmOldest() {
    Batch record = unconfirmed.removeFirst();
    unconfirmedOctets -= footprint(record);
    latest.put(record);
  }

  private static int footprint(Batch record) {
    return OVERHEAD + record.length() + 24 * record.series().fieldCount();
  }
}
