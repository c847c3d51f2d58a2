package dev.flowfold.exporter;

import dev.flowfold.fold.RecordWriter;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageBuilder;
import dev.flowfold.ipfix.Template;

/** Packs records and templates into messages, and gives each its time and Sequence Number. */
final class MessagePacker {
  /** One domain's count of Data Records sent. */
  static final class Sequence {
    final int domain;
    int next;
    long latestSeconds;

    Sequence(int domain) {
      this.domain = domain;
    }
  }

  private final MessageBuilder builder;
  private final Carriage carriage;
  private final MessageSink sink;
  private final ExportCounts counts;
  private Sequence sequence = new Sequence(0);
  private long wantedSeconds;
  private boolean wantedExact;
  private long messageSeconds;
  private boolean messageExact;
  private boolean expendable;
  private int recordsInMessage;
  private int optionsInMessage;
  private long settledRecords;
  private long messageNumber;

  MessagePacker(Carriage carriage, MessageSink sink, ExportCounts counts) {
    this.builder = new MessageBuilder(carriage.messageLength());
    this.carriage = carriage;
    this.sink = sink;
    this.counts = counts;
  }

  /** Counts messages, so that a caller can tell whether one has ended. */
  long messageNumber() {
    return messageNumber;
  }

  /** Records, definitions and withdrawals aside, that have been sent or found unsendable. */
  long settledRecords() {
    return settledRecords;
  }

  void exportTime(long seconds, boolean exact) {
    if ((messageExact && (exact ? seconds != messageSeconds : seconds > messageSeconds))
        || Math.abs(seconds - messageSeconds) > RecordWriter.MAX_SHIFT_SECONDS) {
      endMessage();
    }
    wantedSeconds = seconds;
    wantedExact = exact;
    if (builder.isEmpty() || exact || !messageExact) {
      messageSeconds = builder.isEmpty() || exact ? seconds : Math.max(messageSeconds, seconds);
      messageExact = exact;
    }
  }

  void enter(Sequence domain) {
    if (domain != sequence) {
      endMessage();
      sequence = domain;
    }
  }

  boolean canCarry(int octets) {
    return Message.HEADER_LENGTH + Message.SET_HEADER_LENGTH + octets <= carriage.longestMessage();
  }

  boolean fits(int setId, int octets) {
    return builder.fits(setId, octets);
  }

  /** Ends the message unless it can take that many octets in that set. */
  void makeRoom(int setId, int octets, boolean mayBeAbandoned) {
    boolean kind = mayBeAbandoned && carriage.abandonsRecords();
    if (kind != expendable || !builder.fits(setId, octets)) {
      endMessage();
      expendable = kind;
    }
  }

  void template(int id, Template template) {
    makeRoom(MessageBuilder.setOf(template), template.recordedLength(), false);
    builder.template(id, template);
    counts.templates++;
  }

  void templateWithdrawal(int id, Template template) {
    makeRoom(-1, 4, false);
    builder.templateWithdrawal(id, template);
  }

  /** Adds a record for which {@link #makeRoom} has been called, and those after it that fit too. */
  int records(
      int templateId,
      byte[] data,
      int offset,
      int length,
      int most,
      boolean isContent,
      boolean isOptions) {
    int count = builder.records(templateId, data, offset, length, most);
    recordsInMessage += isContent ? count : 0;
    optionsInMessage += isContent && isOptions ? count : 0;
    return count;
  }

  /** Counts a record that cannot be sent, keeping its place in the order of settled records. */
  void unsendable() {
    endMessage();
    settledRecords++;
    counts.unsendableRecords++;
  }

  void endMessage() {
    if (builder.isEmpty()) {
      return;
    }
    // No set may seem to have gone before its template (RFC 7011 section 8.2).
    if (!messageExact
        && sequence.latestSeconds - messageSeconds <= RecordWriter.MAX_SHIFT_SECONDS) {
      messageSeconds = Math.max(messageSeconds, sequence.latestSeconds);
    }
    sequence.latestSeconds = messageSeconds;
    int records = builder.records();
    int length = builder.finish(messageSeconds, sequence.next, sequence.domain);
    sink.send(builder.array(), length, expendable);
    sequence.next += records;
    settledRecords += recordsInMessage;
    counts.records += recordsInMessage;
    counts.messages++;
    counts.octets += length;
    counts.oversizedMessages += length > carriage.messageLength() ? 1 : 0;
    counts.optionsRecords += optionsInMessage;
    recordsInMessage = 0;
    optionsInMessage = 0;
    messageNumber++;
    messageSeconds = wantedSeconds;
    messageExact = wantedExact;
  }
}
