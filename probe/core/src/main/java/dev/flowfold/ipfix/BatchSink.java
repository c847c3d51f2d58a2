package dev.flowfold.ipfix;

/** A stage that takes batches. One thread calls it. */
public interface BatchSink {
  /** Takes the records of a batch that is not empty, and does not keep the batch. */
  void accept(Batch batch);

  /** Says that no more records will come from that origin. */
  default void ended(Origin origin) {}
}
