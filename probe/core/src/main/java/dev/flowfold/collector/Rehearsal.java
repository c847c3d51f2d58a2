package dev.flowfold.collector;

import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.MessageReader;
import dev.flowfold.ipfix.Template;
import java.util.HashMap;
import java.util.Map;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a message without acting on it, so that one that is malformed or breaks RFC 5473 section 6
 * can be discarded whole.
 */
final class Rehearsal implements MessageReader.Visitor {
  private final Int2ObjectHashMap<Template> templates = new Int2ObjectHashMap<>();
  private final Map<Long, Boolean> defined = new HashMap<>();
  private final boolean reliable;
  private @Nullable Domain domain;
  private boolean hasData;

  Rehearsal(boolean reliable) {
    this.reliable = reliable;
  }

  /** Returns whether the message has a Data Set. */
  boolean check(byte[] message, int length, @Nullable Domain known)
      throws MalformedMessageException {
    domain = known;
    hasData = false;
    try {
      MessageReader.read(message, length, this);
      return hasData;
    } finally {
      templates.clear();
      defined.clear();
    }
  }

  @Override
  public void template(int id, Template template) {
    templates.put(id, template);
  }

  @Override
  public void templateWithdrawal(int id) {}

  @Override
  public void dataSet(int id, byte[] message, int from, int to) throws MalformedMessageException {
    hasData = true;
    Template template = templates.get(id);
    if (template == null && domain != null) {
      template = domain.fieldsOf(id);
    }
    if (template == null) {
      return;
    }
    boolean changesIds = reliable && WireLayout.isScopedById(template);
    if (template.isFixed() && !changesIds) {
      return;
    }
    for (int at = from, end; (end = MessageReader.recordEnd(template, message, at, to)) >= 0; ) {
      if (changesIds) {
        change(template.unsigned(message, at, 0), template.fieldCount() > 1, at);
      }
      at = end;
    }
  }

  private void change(long id, boolean defines, int offset) throws MalformedMessageException {
    Boolean earlier = defined.put(id, defines);
    boolean live = earlier != null ? earlier : domain != null && domain.definitions().isDefined(id);
    if (live == defines) {
      throw new MalformedMessageException(
          offset,
          "commonPropertiesId "
              + Long.toUnsignedString(id)
              + (defines ? " is defined twice" : " is withdrawn but was not defined"));
    }
  }
}
