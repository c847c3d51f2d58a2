package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import java.io.IOException;

/** Takes records to the far end of one link. A failure is an {@link UncheckedIOException}. */
interface Conveyor {
  /** From here on {@link #recall} answers for the batch's records. */
  void accept(Batch batch, long nowNanos);

  boolean hasWaiting();

  /** Sends all that waits. */
  void flush(long nowNanos);

  /** Whether it must be {@link #tick}ed often. */
  boolean isLossy();

  /** Does what time calls for, and throws if the far end has gone. */
  void tick(long nowNanos);

  void finish(long nowNanos) throws IOException;

  /** Makes a call that is waiting fail. Any thread. */
  void abort();

  /** Hands back the records that did not get there. */
  void recall(BatchSink sink);
}
