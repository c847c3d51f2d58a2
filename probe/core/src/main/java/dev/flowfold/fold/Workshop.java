package dev.flowfold.fold;

import dev.flowfold.ipfix.Message;
import java.util.concurrent.ThreadLocalRandom;

/** The parts and scratch space that all the lanes of one session share. */
final class Workshop {
  final FoldOptions options;
  final RecordWriter writer;
  final FoldCounts counts;
  final IdTable table;
  final Planner planner;
  final Census census;
  final Announcer announcer;
  final Appraiser appraiser;
  final Admission admission;
  final Shaper shaper;

  /** Room for any record; an id may be wider than the fields that it replaces. */
  final byte[] record = new byte[Message.MAX_LENGTH + Long.BYTES * Unfolder.MAX_FIELDS];

  private int[] rows = new int[0];
  private int[] numbers = new int[0];

  Workshop(FoldOptions options, IdRules rules, RecordWriter writer, FoldCounts counts) {
    this.options = options;
    this.writer = writer;
    this.counts = counts;
    // The seed guards the tables against chosen keys; nothing that is written depends on it.
    long seed = ThreadLocalRandom.current().nextLong();
    Grouper grouper = new Grouper(seed);
    table = new IdTable(options.maxIds());
    planner = new Planner(grouper);
    census = new Census(grouper, table, seed);
    announcer = new Announcer(table, rules, writer, counts);
    appraiser = new Appraiser(census, table, announcer, writer.maxRecordLength());
    admission = new Admission(census, table, announcer);
    shaper = new Shaper(grouper, census, writer);
  }

  /** An array for at least that many row numbers, good until the next call. */
  int[] rows(int count) {
    if (rows.length < count) {
      rows = new int[count + count / 2];
    }
    return rows;
  }

  /** Another such array. */
  int[] numbers(int count) {
    if (numbers.length < count) {
      numbers = new int[count + count / 2];
    }
    return numbers;
  }
}
