package dev.flowfold.render;

import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageBuilder;
import dev.flowfold.ipfix.MessageReader;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Counts what an IPFIX file holds as it is on the wire, with nothing unfolded. */
public final class WireCensus implements MessageReader.Visitor {
  static final int MAX_TEMPLATES = 4096;
  static final int MAX_DEFINITIONS = 1 << 18;
  static final int SAMPLES = 3;
  static final int MOST_USED = 10;

  private static final int MAX_KEPT_OCTETS = 32 << 20;

  /** The uses of octets. */
  enum Part {
    MESSAGE_HEADERS("message headers"),
    SET_HEADERS("set headers"),
    TEMPLATES("templates"),
    DEFINITIONS("definitions"),
    WITHDRAWALS("withdrawals"),
    IDS("ids in records"),
    FIELDS("fields in records"),
    OPTIONS("options records"),
    UNREAD("sets with no template"),
    PADDING("padding");

    final String label;

    Part(String label) {
      this.label = label;
    }
  }

  record Name(int domain, int id, Template template) {}

  /** A template, and the records that used it. */
  static final class Usage {
    final Name name;
    final List<byte[]> samples = new ArrayList<>();
    long announcements;
    long records;
    long octets;

    Usage(Name name) {
      this.name = name;
    }
  }

  /** A definition, and how often records and other definitions referred to it. */
  static final class Shared {
    final Name name;
    final byte[] record;
    long uses;

    Shared(Name name, byte[] record) {
      this.name = name;
      this.record = record;
    }
  }

  private record Id(int domain, long id) implements Comparable<Id> {
    @Override
    public int compareTo(Id other) {
      return id != other.id ? Long.compare(id, other.id) : Integer.compare(domain, other.domain);
    }
  }

  final Map<Part, Long> octets = new EnumMap<>(Part.class);
  final Map<Name, Usage> usages = new LinkedHashMap<>();
  final Set<Integer> domains = new LinkedHashSet<>();
  long messages;
  long records;
  long optionsRecords;
  long definitions;
  long withdrawals;

  private final Map<Id, Usage> current = new HashMap<>();
  private final Map<Id, Shared> live = new LinkedHashMap<>();
  private final List<Shared> departed = new ArrayList<>();
  private long keptOctets;
  private int domain;

  /** Counts a message, as far as it is sound. */
  public void accept(byte[] message, int length) throws MalformedMessageException {
    if (length >= Message.HEADER_LENGTH) {
      domain = Message.domain(message);
      if (domains.size() < MAX_TEMPLATES) {
        domains.add(domain);
      }
      messages++;
      long before = total();
      add(Part.MESSAGE_HEADERS, Message.HEADER_LENGTH);
      MessageReader.read(message, length, this);
      // What is left over lies in template sets: their headers, withdrawals and padding.
      add(Part.TEMPLATES, length - (total() - before));
    }
  }

  /** Whether any record defines common properties. */
  boolean isFolded() {
    return definitions > 0;
  }

  long total() {
    long total = 0;
    for (long part : octets.values()) {
      total += part;
    }
    return total;
  }

  List<Shared> mostUsed() {
    List<Shared> all = new ArrayList<>(departed);
    all.addAll(live.values());
    keepMostUsed(all);
    return all;
  }

  @Override
  public void template(int id, Template template) {
    Name name = new Name(domain, id, template);
    Usage usage = usages.get(name);
    if (usage == null && usages.size() < MAX_TEMPLATES && keep(64L * template.fieldCount())) {
      usage = new Usage(name);
      usages.put(name, usage);
    }
    if (usage == null) {
      current.remove(new Id(domain, id));
    } else {
      usage.announcements++;
      current.put(new Id(domain, id), usage);
    }
  }

  @Override
  public void templateWithdrawal(int id) {
    current.remove(new Id(domain, id));
    if (id < Message.FIRST_TEMPLATE_ID) {
      current
          .values()
          .removeIf(
              old -> old.name.domain == domain && MessageBuilder.setOf(old.name.template) == id);
    }
  }

  @Override
  public void dataSet(int id, byte[] message, int from, int to) throws MalformedMessageException {
    add(Part.SET_HEADERS, Message.SET_HEADER_LENGTH);
    Usage usage = current.get(new Id(domain, id));
    int at = from;
    for (int end;
        usage != null && (end = MessageReader.recordEnd(usage.name.template, message, at, to)) >= 0;
        at = end) {
      usage.records++;
      usage.octets += end - at;
      if (usage.samples.size() < SAMPLES && keep(end - at)) {
        usage.samples.add(Arrays.copyOfRange(message, at, end));
      }
      count(usage.name, message, at, end);
    }
    add(usage == null ? Part.UNREAD : Part.PADDING, to - at);
  }

  private void count(Name name, byte[] message, int from, int to) {
    Template template = name.template;
    boolean aboutId = WireLayout.isScopedById(template);
    int idOctets = countReferences(template, message, from, aboutId ? 1 : 0);
    if (!aboutId) {
      optionsRecords += template.isOptions() ? 1 : 0;
      records += template.isOptions() ? 0 : 1;
      add(Part.IDS, idOctets);
      add(template.isOptions() ? Part.OPTIONS : Part.FIELDS, to - from - idOctets);
      return;
    }
    boolean defines = template.fieldCount() > 1;
    definitions += defines ? 1 : 0;
    withdrawals += defines ? 0 : 1;
    add(defines ? Part.DEFINITIONS : Part.WITHDRAWALS, to - from);
    Id id = new Id(domain, template.unsigned(message, from, 0));
    Shared old = live.get(id);
    if (old != null
        && defines
        && Arrays.equals(old.record, 0, old.record.length, message, from, to)) {
      return;
    }
    if (old != null) {
      live.remove(id);
      keptOctets -= old.record.length;
      departed.add(old);
      if (departed.size() > 64 * MOST_USED) {
        keepMostUsed(departed);
      }
    }
    if (defines && live.size() < MAX_DEFINITIONS && keep(to - from)) {
      live.put(id, new Shared(name, Arrays.copyOfRange(message, from, to)));
    }
  }

  /** Returns the octets that the record's ids take. */
  private int countReferences(Template template, byte[] message, int from, int firstField) {
    int idOctets = 0;
    for (int i = 0, at = from; i < template.fieldCount(); i++) {
      int end = template.fieldEnd(message, at, i);
      if (i >= firstField && template.field(i).element().is(Iana.COMMON_PROPERTIES_ID)) {
        idOctets += end - at;
        int value = template.valueStart(message, at, i);
        Shared shared = live.get(new Id(domain, Octets.unsigned(message, value, end - value)));
        if (shared != null) {
          shared.uses++;
        }
      }
      at = end;
    }
    return idOctets;
  }

  private static void keepMostUsed(List<Shared> all) {
    all.sort((a, b) -> Long.compare(b.uses, a.uses));
    all.subList(Math.min(MOST_USED, all.size()), all.size()).clear();
  }

  private boolean keep(long more) {
    boolean room = keptOctets + more <= MAX_KEPT_OCTETS;
    keptOctets += room ? more : 0;
    return room;
  }

  private void add(Part part, long more) {
    if (more > 0) {
      octets.merge(part, more, Long::sum);
    }
  }
}
