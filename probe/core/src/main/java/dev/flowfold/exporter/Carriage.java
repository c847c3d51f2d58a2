package dev.flowfold.exporter;

import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Message;

/**
 * What a transport asks of the messages that it carries.
 *
 * @param messageLength the length that messages keep to, unless one record alone is longer
 * @param longestMessage the length beyond which a message cannot be sent at all
 * @param abandonsRecords whether records may be abandoned, and so need messages of their own
 */
public record Carriage(
    IdRules rules, int messageLength, int longestMessage, boolean abandonsRecords) {
  /** Files and byte streams. */
  public static final Carriage RELIABLE =
      new Carriage(new IdRules.Reliable(), Message.MAX_LENGTH, Message.MAX_LENGTH, false);
}
