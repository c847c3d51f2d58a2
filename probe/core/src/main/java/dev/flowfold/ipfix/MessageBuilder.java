package dev.flowfold.ipfix;

/**
 * Builds one message at a time in a reused array. Neighbouring records with one Set ID share a Set.
 * It never pads, since a folded record can be as short as padding.
 */
public final class MessageBuilder {
  private final byte[] message = new byte[Message.MAX_LENGTH];
  private final int fullLength;
  private int length = Message.HEADER_LENGTH;
  private int setId;
  private int setStart;
  private int records;

  /**
   * The length only decides what {@link #fits}; a message may be filled to the protocol's limit.
   */
  public MessageBuilder(int fullLength) {
    this.fullLength = fullLength;
  }

  public boolean isEmpty() {
    return length == Message.HEADER_LENGTH;
  }

  /** The Data Records so far, which is what the Sequence Number counts. */
  public int records() {
    return records;
  }

  /** Whether that many more octets fit in a Set of that id. */
  public boolean fits(int id, int octets) {
    return length + octets + (id == setId ? 0 : Message.SET_HEADER_LENGTH) <= fullLength;
  }

  /** The id of the Set in which a template travels. */
  public static int setOf(Template template) {
    return template.isOptions() ? Message.OPTIONS_TEMPLATE_SET : Message.TEMPLATE_SET;
  }

  /** Adds a record, and up to {@code most} in all if those after it fit too; returns how many. */
  public int records(int templateId, byte[] source, int offset, int recordLength, int most) {
    int at = claim(templateId, recordLength);
    int more =
        most == 1 ? 0 : Math.max(0, Math.min(most - 1, (fullLength - length) / recordLength));
    length += more * recordLength;
    System.arraycopy(source, offset, message, at, length - at);
    records += 1 + more;
    return 1 + more;
  }

  public void template(int id, Template template) {
    int at = claim(setOf(template), template.recordedLength());
    Octets.put16(message, at, id);
    Octets.put16(message, at + 2, template.fieldCount());
    at += 4;
    if (template.isOptions()) {
      Octets.put16(message, at, template.scopeCount());
      at += 2;
    }
    for (Field field : template.fields()) {
      int enterprise = field.element().enterprise();
      Octets.put16(
          message, at, field.element().id() | (enterprise == 0 ? 0 : Message.ENTERPRISE_BIT));
      Octets.put16(message, at + 2, field.length());
      if (enterprise != 0) {
        Octets.put32(message, at + 4, enterprise);
      }
      at += field.specifierLength();
    }
  }

  /** Adds a Template Withdrawal, of four octets, in a Set of its own. */
  public void templateWithdrawal(int id, Template template) {
    closeSet();
    Octets.put32(message, claim(setOf(template), 4), id << 16);
    closeSet();
  }

  /** Completes the header and returns the length of the message in {@link #array}. */
  public int finish(long exportTimeSeconds, int sequence, int domain) {
    closeSet();
    int finished = length;
    Octets.put16(message, 0, Message.VERSION);
    Octets.put16(message, Message.LENGTH_OFFSET, finished);
    Octets.put32(message, Message.EXPORT_TIME_OFFSET, (int) exportTimeSeconds);
    Octets.put32(message, Message.SEQUENCE_OFFSET, sequence);
    Octets.put32(message, Message.DOMAIN_OFFSET, domain);
    length = Message.HEADER_LENGTH;
    records = 0;
    return finished;
  }

  public byte[] array() {
    return message;
  }

  private int claim(int id, int octets) {
    if (id != setId) {
      closeSet();
      setId = id;
      setStart = length;
      Octets.put16(message, setStart, id);
      length += Message.SET_HEADER_LENGTH;
    }
    int at = length;
    length += octets;
    return at;
  }

  private void closeSet() {
    if (setId != 0) {
      Octets.put16(message, setStart + 2, length - setStart);
      setId = 0;
    }
  }
}
