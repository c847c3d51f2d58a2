package dev.flowfold.ipfix;

import java.util.ArrayList;
import java.util.List;

/** Walks the Sets of a message, in order. It keeps no state: templates are the visitor's. */
public final class MessageReader {
  /** What a message holds. */
  public interface Visitor {
    void template(int id, Template template) throws MalformedMessageException;

    /** The id is that of a Template Set or Options Template Set when all of its kind go. */
    void templateWithdrawal(int id);

    /** A Data Set's records and padding; also the content of a Set with a reserved id. */
    void dataSet(int id, byte[] message, int from, int to) throws MalformedMessageException;
  }

  private MessageReader() {}

  /**
   * Visits a message of which {@code available} octets, at least a header, are there. One that is
   * damaged or cut short is visited as far as it makes sense before the exception is thrown.
   */
  public static void read(byte[] message, int available, Visitor visitor)
      throws MalformedMessageException {
    Message.checkHeader(message);
    int length = Message.length(message);
    int at = Message.HEADER_LENGTH;
    while (at + Message.SET_HEADER_LENGTH <= Math.min(length, available)) {
      int id = Octets.u16(message, at);
      int end = at + Octets.u16(message, at + 2);
      int content = at + Message.SET_HEADER_LENGTH;
      if (end < content || end > length) {
        throw new MalformedMessageException(
            at, "set " + id + " has a length of " + (end - at) + ", which its message cannot hold");
      }
      if (id == Message.TEMPLATE_SET || id == Message.OPTIONS_TEMPLATE_SET) {
        templates(id, message, content, Math.min(end, available), visitor);
      } else {
        visitor.dataSet(id, message, content, Math.min(end, available));
      }
      at = end;
    }
    if (available < length) {
      throw new MalformedMessageException(available, "the message is cut short");
    }
    if (at < length) {
      throw new MalformedMessageException(at, "the message ends inside a set header");
    }
  }

  /**
   * Where the record at {@code offset} of a Data Set ends, or -1 if only padding is left (RFC 7011
   * section 3.3.1).
   */
  public static int recordEnd(Template template, byte[] message, int offset, int setEnd)
      throws MalformedMessageException {
    if (setEnd - offset < template.minimumLength()) {
      return -1;
    }
    int end = template.recordEnd(message, offset, setEnd);
    if (end < 0) {
      throw new MalformedMessageException(offset, "a record runs past the end of its set");
    }
    return end;
  }

  private static void templates(int setId, byte[] message, int from, int to, Visitor visitor)
      throws MalformedMessageException {
    int at = from;
    while (to - at >= 4 && !isPadding(message, at, to)) {
      int id = Octets.u16(message, at);
      int fieldCount = Octets.u16(message, at + 2);
      if (id < Message.FIRST_TEMPLATE_ID && (fieldCount > 0 || id != setId)) {
        throw new MalformedMessageException(at, "a template has the reserved id " + id);
      }
      if (fieldCount == 0) {
        visitor.templateWithdrawal(id);
        at += 4;
      } else {
        at = template(setId == Message.OPTIONS_TEMPLATE_SET, message, at, to, visitor);
      }
    }
  }

  private static int template(boolean options, byte[] message, int start, int to, Visitor visitor)
      throws MalformedMessageException {
    int id = Octets.u16(message, start);
    int fieldCount = Octets.u16(message, start + 2);
    int at = start + (options ? 6 : 4);
    List<Field> fields = new ArrayList<>();
    while (fields.size() < fieldCount) {
      boolean vendor = at + 4 <= to && (Octets.u16(message, at) & Message.ENTERPRISE_BIT) != 0;
      if (at + (vendor ? 8 : 4) > to) {
        throw new MalformedMessageException(start, "template " + id + " runs past its set");
      }
      int enterprise = vendor ? Octets.i32(message, at + 4) : 0;
      Element element = Element.of(enterprise, Octets.u16(message, at) & ~Message.ENTERPRISE_BIT);
      fields.add(new Field(element, Octets.u16(message, at + 2)));
      at += vendor ? 8 : 4;
    }
    int scopes = options ? Octets.u16(message, start + 4) : 0;
    if (options && (scopes == 0 || scopes > fieldCount)) {
      throw new MalformedMessageException(
          start, "options template " + id + " has " + scopes + " scopes of " + fieldCount);
    }
    Template template = new Template(scopes, fields);
    if (template.minimumLength() == 0) {
      throw new MalformedMessageException(start, "template " + id + " has records of no octets");
    }
    visitor.template(id, template);
    return at;
  }

  private static boolean isPadding(byte[] message, int from, int to) {
    for (int at = from; at < to; at++) {
      if (message[at] != 0) {
        return false;
      }
    }
    return true;
  }
}
