package dev.flowfold.cluster;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import java.util.List;

/** What differs between the two jobs. Times are the records' own, in milliseconds. */
interface Work {
  /**
   * What is known of a source: its newest record's time, and for how long that has been the newest.
   */
  record Standing(long newestMillis, long silentMillis) {}

  /** Records that must meet have the same; negative for one that the job has no use for. */
  int route(Batch batch, int record);

  /** The time before which all records should have come. */
  long dueMillis(List<Standing> sources, long wallMillis);

  /** The latest time, no later than that, at which the work can be cut. */
  long cutAtOrBefore(long millis);

  long cutAfter(long millis);

  /** How far on either side of a cut a record still matters. */
  long marginMillis();

  /** Forgets what it has written, since that may have been in a transaction that was aborted. */
  default void startOver() {}

  /** Writes the results of each chunk from its own mark up to a cut. */
  void close(List<Chunk> chunks, long untilMillis, BatchSink out);
}
