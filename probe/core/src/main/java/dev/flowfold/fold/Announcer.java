package dev.flowfold.fold;

import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends withdrawals and definitions ahead of the records that they concern, and on a lossy
 * transport repeats, refreshes and retires definitions (RFC 5473 sections 4 and 5).
 */
final class Announcer {
  /** A definition is repeated whenever its uses have saved this many times what it costs. */
  private static final int SAVINGS_PER_REPEAT = 64;

  private final IdTable table;
  private final RecordWriter writer;
  private final FoldCounts counts;
  private final IdRules.@Nullable Lossy lossy;

  /** Ids, by their domains. */
  private final Ranking withdrawn = new Ranking();

  private final List<Definition> fresh = new ArrayList<>();
  private final List<Definition> repeated = new ArrayList<>();
  private final Ranking ranking = new Ranking();
  private final byte[] idOctets = new byte[Long.BYTES];
  private long window;
  private long nowNanos;
  private long sweptNanos;
  private int cursor;

  Announcer(IdTable table, IdRules rules, RecordWriter writer, FoldCounts counts) {
    this.table = table;
    this.writer = writer;
    this.counts = counts;
    this.lossy = rules instanceof IdRules.Lossy datagrams ? datagrams : null;
  }

  void begin(long newNowNanos) {
    window++;
    nowNanos = newNowNanos;
    if (table.size() == 0) {
      sweptNanos = nowNanos;
    }
  }

  /** Queues the withdrawal of a definition. */
  void withdraw(Definition definition) {
    withdrawn.add(definition.domain, definition.id, 1);
  }

  /** Queues a definition whose wire form has just been made. */
  void define(Definition definition) {
    definition.state = Definition.State.SENT;
    definition.queuedWindow = window;
    fresh.add(definition);
  }

  /** Whether a definition is fresh, or else used often enough to pay for sending it again. */
  boolean isWorthUsing(Definition definition, int uses, double valueOctets) {
    if (lossy == null || !isStale(definition, lossy)) {
      return true;
    }
    double share = (double) lossy.staleNanos(definition.id) / (nowNanos - definition.sentNanos);
    double expected = uses + definition.usesSinceSent * share;
    if (expected * (valueOctets - Octets.unsignedLength(definition.id)) > definition.wireLength) {
      return true;
    }
    definition.usesSinceSent += uses;
    return false;
  }

  /** Notes that this window refers to a definition, and queues a repeat if one is due. */
  void use(Definition definition, int uses) {
    if (lossy == null) {
      return;
    }
    definition.usedSinceRefresh = true;
    definition.usesSinceSent += uses;
    if (definition.queuedWindow != window
        && (isStale(definition, lossy) || definition.usesSinceSent >= SAVINGS_PER_REPEAT)) {
      repeat(definition);
    }
    for (int i = 0; i < definition.innerCount; i++) {
      use(definition.inner[i], uses);
    }
  }

  /** Writes what has been queued. */
  void send(CostModel costs) {
    sendWithdrawals(costs);
    counts.definitions += fresh.size();
    if (lossy != null && !fresh.isEmpty()) {
      // Two copies in different datagrams, so that one loss blinds the collector to nothing.
      sendAll(fresh);
      writer.endMessage();
      counts.repeatedDefinitions += fresh.size();
    }
    counts.repeatedDefinitions += repeated.size();
    for (Definition definition : repeated) {
      fresh.add(definition);
    }
    sendAll(fresh);
    fresh.clear();
    repeated.clear();
  }

  /** Visits the table's next slice, so that all of it is seen once in each refresh period. */
  void refresh(CostModel costs) {
    if (lossy == null) {
      return;
    }
    List<Definition> all = table.instances();
    long periodNanos = lossy.refresh().toNanos();
    int visits = (int) (all.size() * Math.min(1, (double) (nowNanos - sweptNanos) / periodNanos));
    if (visits == 0) {
      return;
    }
    sweptNanos = visits == all.size() ? nowNanos : sweptNanos + periodNanos / all.size() * visits;
    for (; visits > 0; visits--) {
      cursor = (cursor > 0 ? cursor : all.size()) - 1;
      Definition definition = all.get(cursor);
      if (!definition.isLive()
          || definition.queuedWindow == window
          || nowNanos - definition.sentNanos < periodNanos / 2) {
        continue;
      }
      if (definition.usedSinceRefresh || definition.dependants > 0) {
        definition.usedSinceRefresh = false;
        repeat(definition);
      } else {
        table.retire(definition, nowNanos + 2 * lossy.lifetime().toNanos());
      }
    }
    send(costs);
  }

  private boolean isStale(Definition definition, IdRules.Lossy rules) {
    return nowNanos - definition.sentNanos >= rules.staleNanos(definition.id);
  }

  private void repeat(Definition definition) {
    definition.queuedWindow = window;
    repeated.add(definition);
  }

  private void sendAll(List<Definition> definitions) {
    // Domain by domain, the inner ones first, and then set by set.
    ranking.sort(definitions, definition -> definition.wireTemplate.fingerprint());
    ranking.sort(definitions, definition -> Math.min(1, definition.innerCount));
    ranking.sort(definitions, definition -> definition.domain);
    for (Definition definition : definitions) {
      writer.select(definition.domain, definition.wireTemplate, 0);
      writer.write(definition.wire, 0, definition.wireLength, 1);
      definition.sentNanos = nowNanos;
      definition.usesSinceSent = 0;
    }
  }

  private void sendWithdrawals(CostModel costs) {
    if (withdrawn.size() == 0) {
      return;
    }
    withdrawn.sort();
    int highest = 0;
    for (int i = 0; i < withdrawn.size(); i++) {
      highest = Math.max(highest, withdrawn.item(i));
    }
    int width = costs.idOctets(highest);
    Template template = new Template(1, List.of(Slots.idField(width)));
    for (int i = 0; i < withdrawn.size(); i++) {
      Octets.put(idOctets, 0, width, withdrawn.item(i));
      writer.select(withdrawn.keyAt(i), template, 0);
      writer.write(idOctets, 0, width, 1);
    }
    counts.withdrawals += withdrawn.size();
    withdrawn.clear();
  }
}
