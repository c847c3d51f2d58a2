package dev.flowfold.select;

import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.RecordBuilder;
import java.util.List;

/** A step from batches to batches that may hold records back. One thread at a time calls it. */
public interface Stage extends BatchSink {
  /** Tells a live stage the time by this machine's clock, several times a second. */
  default void advance(long epochMillis) {}

  /** Hands on all that it holds. */
  default void finish() {}

  /** Any thread may read them. */
  StageCounts counts();

  /** The options records that say what it does and has done. */
  List<RecordBuilder> report(boolean opening);
}
