package dev.flowfold.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageReader;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The records of a stream as they are on the wire, checked against RFC 5473 if asked. */
public final class WireView implements MessageReader.Visitor {
  /** One record on the wire, and the index of its message. */
  public record Item(int message, int domain, int templateId, Template template, byte[] octets) {
    public long field(int index) {
      return template.unsigned(octets, 0, index);
    }

    /** The ids that it refers to. */
    public List<Long> references() {
      return IntStream.range(isAboutId() ? 1 : 0, template.fieldCount())
          .filter(i -> template.field(i).element().is(137))
          .mapToObj(this::field)
          .toList();
    }

    boolean isAboutId() {
      return template.scopeCount() == 1 && template.field(0).element().is(137);
    }
  }

  public final List<Item> records = new ArrayList<>();
  public final List<Item> definitions = new ArrayList<>();
  public final List<Item> withdrawals = new ArrayList<>();

  /** For each announcement of a template, the index of its message. */
  public final List<Integer> templateMessages = new ArrayList<>();

  public final Map<List<Integer>, Template> templates = new HashMap<>();
  public int templateWithdrawals;
  public int mostIds;
  public int mostTemplates;

  private final Map<List<Long>, Item> live = new HashMap<>();
  private final Map<List<Long>, Integer> dependants = new HashMap<>();
  private final boolean strict;
  private int message;
  private int domain;

  private WireView(boolean strict, List<byte[]> messages) throws MalformedMessageException {
    this.strict = strict;
    for (; message < messages.size(); message++) {
      domain = Message.domain(messages.get(message));
      MessageReader.read(messages.get(message), messages.get(message).length, this);
    }
  }

  public static WireView of(List<byte[]> messages) throws MalformedMessageException {
    return new WireView(false, messages);
  }

  public static WireView strict(List<byte[]> messages) throws MalformedMessageException {
    return new WireView(true, messages);
  }

  /** Cuts a stream into its whole messages. */
  public static List<byte[]> messagesOf(byte[] stream) {
    List<byte[]> messages = new ArrayList<>();
    for (int at = 0;
        at + 16 <= stream.length && at + Octets.u16(stream, at + 2) <= stream.length; ) {
      messages.add(Arrays.copyOfRange(stream, at, at + Octets.u16(stream, at + 2)));
      at += Octets.u16(stream, at + 2);
    }
    return messages;
  }

  @Override
  public void template(int id, Template template) {
    Template old = templates.put(List.of(domain, id), template);
    check(old == null, "a template is announced twice");
    templateMessages.add(message);
    mostTemplates = Math.max(mostTemplates, templates.size());
  }

  @Override
  public void templateWithdrawal(int id) {
    check(templates.remove(List.of(domain, id)) != null, "an unknown template is withdrawn");
    templateWithdrawals++;
  }

  @Override
  public void dataSet(int id, byte[] data, int from, int to) throws MalformedMessageException {
    Template template = templates.get(List.of(domain, id));
    assertThat(template).as("template %d comes before its set", id).isNotNull();
    int at = from;
    for (int end; (end = MessageReader.recordEnd(template, data, at, to)) >= 0; at = end) {
      add(new Item(message, domain, id, template, Arrays.copyOfRange(data, at, end)));
    }
    check(at == to, "a set is padded");
  }

  private void add(Item item) {
    if (strict) {
      elementsBehindIds(item);
    }
    if (!item.isAboutId()) {
      records.add(item);
    } else if (item.template.fieldCount() > 1) {
      definitions.add(item);
      check(live.put(key(item.field(0)), item) == null, "an id is defined twice");
      item.references().forEach(inner -> dependants.merge(key(inner), 1, Integer::sum));
      mostIds = Math.max(mostIds, live.size());
    } else {
      withdrawals.add(item);
      Item old = live.remove(key(item.field(0)));
      check(old != null, "an unknown id is withdrawn");
      check(
          dependants.getOrDefault(key(item.field(0)), 0) == 0, "an id goes before its dependants");
      if (old != null) {
        old.references().forEach(inner -> dependants.merge(key(inner), -1, Integer::sum));
      }
    }
  }

  private Set<Element> elementsBehindIds(Item item) {
    Set<Element> all = new HashSet<>();
    for (long id : item.references()) {
      Item definition = live.get(key(id));
      check(definition != null, "an id is used before its definition");
      Set<Element> its = elementsBehindIds(definition);
      definition.template.fields().stream()
          .map(Field::element)
          .filter(each -> !each.is(137))
          .forEach(its::add);
      check(Collections.disjoint(all, its), "two sets in one record share an element");
      all.addAll(its);
    }
    return all;
  }

  private List<Long> key(long id) {
    return List.of((long) domain, id);
  }

  private void check(boolean kept, String otherwise) {
    if (strict && !kept) {
      throw new AssertionError(otherwise + " in message " + message);
    }
  }
}
