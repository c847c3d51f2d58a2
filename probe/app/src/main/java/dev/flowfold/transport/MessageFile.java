package dev.flowfold.transport;

import dev.flowfold.file.BlockReader;
import dev.flowfold.file.FileKind;
import dev.flowfold.file.Input;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import java.io.IOException;

/** Reads the messages of an IPFIX File (RFC 5655). */
public final class MessageFile {
  /** Takes a message that starts at index 0; the last of a file may be shorter than it says. */
  public interface Handler {
    void accept(byte[] message, int length) throws MalformedMessageException;
  }

  private MessageFile() {}

  /** Checks that an input, already identified, holds IPFIX. An empty one holds no messages. */
  public static void check(Input input) throws IOException {
    if (input.kind() != FileKind.IPFIX && input.kind() != FileKind.EMPTY) {
      throw input.kind().insteadOf("an IPFIX file", input.name());
    }
  }

  /**
   * Hands on every message, until the input ends or is closed.
   *
   * @throws IOException at damage, naming the file and the offset
   */
  public static void read(BlockReader in, Handler handler) throws IOException {
    byte[] message = new byte[Message.MAX_LENGTH + Long.BYTES];
    while (in.has(Message.HEADER_LENGTH)) {
      long start = in.offset();
      in.buffer().getBytes(in.position(), message, 0, Message.HEADER_LENGTH);
      int length = Message.length(message);
      IOException unreadable = null;
      int available = length;
      try {
        Message.checkHeader(message);
        try {
          in.has(length);
        } catch (IOException e) {
          // The whole records before the damage are still worth having.
          unreadable = e;
        }
        available = Math.min(length, in.remaining());
        in.buffer().getBytes(in.position(), message, 0, available);
        handler.accept(message, available);
      } catch (MalformedMessageException e) {
        if (available == length) {
          throw in.input().damaged(start + e.offset(), String.valueOf(e.getMessage()));
        }
      }
      if (unreadable != null) {
        throw unreadable;
      }
      if (available < length) {
        in.endInside(start, "a message");
        return;
      }
      in.advance(length);
    }
    in.endInside(in.offset(), "a message's header");
  }
}
