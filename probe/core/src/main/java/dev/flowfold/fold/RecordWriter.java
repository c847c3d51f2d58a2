package dev.flowfold.fold;

import dev.flowfold.ipfix.Template;

/** Where a window's records go once their form on the wire is settled. */
public interface RecordWriter {
  /**
   * Export Times further apart are not merged, since they also tell how often an uptime has
   * wrapped.
   */
  long MAX_SHIFT_SECONDS = 1800;

  /** The longest record that fits a message of the usual size. */
  int maxRecordLength();

  /** Whether the far end has this template already. */
  boolean knows(int domain, Template template);

  /**
   * Sets the time of what follows.
   *
   * @param exact whether it must be its message's Export Time; otherwise that may be later
   */
  void exportTime(long seconds, boolean exact);

  /** Makes a template known under the very id by which values in later records name it. */
  void pin(int domain, int templateId, Template template);

  /** Sets the template of the records that follow, with an id to use if it is free, or 0. */
  void select(int domain, Template template, int preferredId);

  /** Writes records of the selected template, each of that length, that lie end to end. */
  void write(byte[] data, int offset, int length, int count);

  /** Keeps what follows out of the current message. */
  void endMessage();
}
