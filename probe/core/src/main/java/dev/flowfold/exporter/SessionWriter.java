package dev.flowfold.exporter;

import static java.util.Objects.requireNonNull;

import dev.flowfold.fold.IdRules;
import dev.flowfold.fold.RecordWriter;
import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageBuilder;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes records under template ids, announcing each template before its first use and, on a lossy
 * transport, again (RFC 7011 section 8).
 */
final class SessionWriter implements RecordWriter {
  /** The most domains of which a session keeps track. */
  static final int MAX_DOMAINS = 8192;

  /** The most fields in the live templates of all domains. */
  static final int MAX_FIELDS = 1 << 17;

  private record Domain(MessagePacker.Sequence sequence, TemplateTable templates) {}

  private final Map<Integer, Domain> domains = new LinkedHashMap<>(16, 0.75f, true);

  /** Templates of this domain that lists name, and that the next messages should carry too. */
  private final List<TemplateTable.Entry> pinned = new ArrayList<>();

  private final MessagePacker packer;
  private final int maxRecordLength;
  private final IdRules.@Nullable Lossy lossy;
  private int firstTemplateId = Message.FIRST_TEMPLATE_ID;
  private @Nullable Domain domain;
  private TemplateTable.@Nullable Entry selected;
  private boolean content;
  private boolean expendable;
  private int fields;
  private long nowNanos;

  SessionWriter(Carriage carriage, MessageSink sink, ExportCounts counts) {
    this.packer = new MessagePacker(carriage, sink, counts);
    this.maxRecordLength =
        carriage.messageLength() - Message.HEADER_LENGTH - Message.SET_HEADER_LENGTH;
    this.lossy = carriage.rules() instanceof IdRules.Lossy rules ? rules : null;
  }

  void now(long nanos) {
    nowNanos = nanos;
  }

  /** Keeps the ids of new domains' templates out of the way of another exporter's. */
  void expectForeignIds() {
    firstTemplateId = TemplateTable.FIRST_ID_BESIDE_FOREIGN;
  }

  long settledRecords() {
    return packer.settledRecords();
  }

  @Override
  public int maxRecordLength() {
    return maxRecordLength;
  }

  @Override
  public boolean knows(int domainId, Template template) {
    Domain known = domains.get(domainId);
    return known != null && known.templates.contains(template);
  }

  @Override
  public void exportTime(long seconds, boolean exact) {
    packer.exportTime(seconds, exact);
  }

  @Override
  public void pin(int domainId, int templateId, Template template) {
    TemplateTable templates = enter(domainId);
    TemplateTable.Entry entry = templates.withId(templateId);
    if (entry != null && !entry.template.equals(template)) {
      withdraw(templates, entry);
      entry = null;
    }
    if (entry == null) {
      entry = add(templates, templateId, template);
    }
    use(entry);
    if (entry.copiesDue > 0 && entry.sentInMessage != packer.messageNumber()) {
      announce(entry);
    }
    if (entry.copiesDue > 0 && !pinned.contains(entry)) {
      pinned.add(entry);
    }
    selected = null;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A shortcut: equal instances take the longer way.
  public void select(int domainId, Template template, int preferredId) {
    TemplateTable templates = enter(domainId);
    TemplateTable.Entry entry = selected;
    if (entry == null || entry.template != template || preferredId != 0) {
      TemplateTable.Entry holder = preferredId == 0 ? null : templates.withId(preferredId);
      if (preferredId != 0 && holder == null) {
        entry = add(templates, preferredId, template);
      } else {
        entry =
            holder != null && holder.template.equals(template) ? holder : templates.find(template);
      }
      entry = entry != null ? entry : add(templates, templates.freeId(), template);
      selected = entry;
      content = !WireLayout.isScopedById(template);
      expendable = !template.isOptions();
    }
    use(entry);
  }

  @Override
  public void write(byte[] data, int offset, int length, int count) {
    for (int done = 0; done < count; ) {
      done += writeSome(data, offset + done * length, length, count - done);
    }
  }

  /** Writes what fits one message, and returns how many records that is. */
  private int writeSome(byte[] data, int offset, int length, int count) {
    TemplateTable.Entry entry = requireNonNull(selected);
    if (!pinned.isEmpty()) {
      carryPinned(entry, length);
    }
    if (entry.copiesDue > 0) {
      carry(entry, length);
    }
    if (entry.sentInMessage < 0 || !packer.canCarry(length)) {
      packer.unsendable();
      return 1;
    }
    packer.makeRoom(entry.id, length, expendable);

    return packer.records(entry.id, data, offset, length, count, content, !expendable);
  }

  @Override
  public void endMessage() {
    packer.endMessage();
  }

  /** On a lossy transport, resends each template when its period is up, until it is out of use. */
  void refresh() {
    if (lossy == null) {
      return;
    }
    long periodNanos = lossy.refresh().toNanos();
    for (Domain each : List.copyOf(domains.values())) {
      for (TemplateTable.Entry entry : each.templates.all()) {
        if (nowNanos - entry.usedNanos > lossy.lifetime().toNanos()) {
          withdraw(each.templates, entry);
        } else if (nowNanos - entry.sentNanos >= periodNanos - periodNanos / 64 * (entry.id & 15)) {
          packer.enter(each.sequence);
          announce(entry);
        }
      }
    }
    domain = null;
    selected = null;
  }

  private TemplateTable enter(int domainId) {
    Domain entered = domain;
    if (entered == null || entered.sequence.domain != domainId) {
      entered = domains.get(domainId);
      if (entered == null) {
        forgetStalestDomain();
        entered =
            new Domain(new MessagePacker.Sequence(domainId), new TemplateTable(firstTemplateId));
        domains.put(domainId, entered);
      }
      packer.enter(entered.sequence);
      domain = entered;
      pinned.clear();
      selected = null;
    }
    return entered.templates;
  }

  private void forgetStalestDomain() {
    if (domains.size() == MAX_DOMAINS) {
      Domain stalest = domains.values().iterator().next();
      packer.enter(stalest.sequence);
      for (TemplateTable.Entry entry : stalest.templates.all()) {
        withdraw(stalest.templates, entry);
      }
      domains.remove(stalest.sequence.domain);
    }
  }

  private TemplateTable.Entry add(TemplateTable templates, int id, Template template) {
    if (templates.isFull()) {
      withdraw(templates, requireNonNull(templates.stalest()));
    }
    fields += template.fieldCount();
    if (fields > MAX_FIELDS) {
      shed();
    }
    return templates.add(id, template, lossy == null ? 1 : IdRules.Lossy.COPIES);
  }

  /** Withdraws the stalest domains' stalest templates until a quarter of the room is free. */
  private void shed() {
    for (Domain each : domains.values()) {
      for (TemplateTable.Entry stalest;
          fields > MAX_FIELDS / 4 * 3 && (stalest = each.templates.stalest()) != null; ) {
        packer.enter(each.sequence);
        withdraw(each.templates, stalest);
      }
    }
    packer.enter(requireNonNull(domain).sequence);
  }

  private void withdraw(TemplateTable templates, TemplateTable.Entry entry) {
    fields -= entry.template.fieldCount();
    templates.remove(entry);
    pinned.remove(entry);
    if (lossy == null && entry.sentInMessage >= 0) {
      packer.templateWithdrawal(entry.id, entry.template);
    }
  }

  private void use(TemplateTable.Entry entry) {
    entry.usedNanos = nowNanos;
    if (lossy != null && nowNanos - entry.sentNanos >= lossy.staleNanos(entry.id)) {
      entry.copiesDue = Math.max(1, entry.copiesDue);
    }
  }

  /** Puts a template that is due into the same message as its next record, if the two fit one. */
  private void carry(TemplateTable.Entry entry, int recordLength) {
    if (entry.sentInMessage != packer.messageNumber() || !packer.fits(entry.id, recordLength)) {
      int both = entry.template.recordedLength() + Message.SET_HEADER_LENGTH + recordLength;
      packer.makeRoom(MessageBuilder.setOf(entry.template), both, false);
      announce(entry);
    }
  }

  private void carryPinned(TemplateTable.Entry next, int recordLength) {
    packer.makeRoom(next.id, recordLength, expendable);
    for (int i = pinned.size() - 1; i >= 0; i--) {
      if (pinned.get(i).copiesDue == 0) {
        pinned.remove(i);
      } else if (pinned.get(i).sentInMessage != packer.messageNumber()) {
        announce(pinned.get(i));
      }
    }
  }

  private void announce(TemplateTable.Entry entry) {
    entry.copiesDue = Math.max(0, entry.copiesDue - 1);
    entry.sentNanos = nowNanos;
    if (packer.canCarry(entry.template.recordedLength())) {
      packer.template(entry.id, entry.template);
      entry.sentInMessage = packer.messageNumber();
    }
  }
}
