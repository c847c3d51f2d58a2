package dev.flowfold.collector;

import static java.util.Objects.requireNonNull;

import dev.flowfold.fold.CommonProperties;
import dev.flowfold.fold.Unfolder;
import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageReader;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Template;
import java.util.Arrays;

/** Acts on the sets of one session's messages: stores what defines, and unfolds the rest. */
final class SetDecoder implements MessageReader.Visitor {
  private final Origin origin;
  private final SessionRules rules;
  private final CollectorCounts counts;
  private final Batcher batcher;
  private final Waiting waiting;
  private final Unfolder unfolder = new Unfolder();
  private Domain domain;
  private long exportTimeSeconds;
  private long nowNanos;
  private int records;
  private boolean uncounted;

  SetDecoder(
      Origin origin,
      SessionRules rules,
      MemoryPool.Quota quota,
      Batcher batcher,
      CollectorCounts counts) {
    this.origin = origin;
    this.rules = rules;
    this.counts = counts;
    this.batcher = batcher;
    this.waiting = new Waiting(quota, this::giveUp);
    this.domain = new Domain(0, quota);
  }

  Waiting waiting() {
    return waiting;
  }

  /** Returns the message's Data Records, as its Sequence Number counts them. */
  int decode(byte[] message, int length, Domain itsDomain, long now)
      throws MalformedMessageException {
    domain = itsDomain;
    exportTimeSeconds = Message.exportTimeSeconds(message);
    nowNanos = now;
    records = 0;
    uncounted = false;
    MessageReader.read(message, length, this);
    return uncounted ? SequenceTracker.UNKNOWN : records;
  }

  @Override
  public void template(int id, Template template) {
    ReceivedTemplate old = domain.template(id);
    if (old != null && old.template().equals(template)) {
      old.receivedNanos = nowNanos;
      return;
    }
    if (old != null && rules instanceof SessionRules.Reliable) {
      report(Anomaly.CHANGED_TEMPLATE, "template ", id, " was replaced without a withdrawal");
    }
    ReceivedTemplate received = new ReceivedTemplate(id, template, nowNanos);
    while (!domain.put(received)) {
      if (!waiting.dropOldest()) {
        report(Anomaly.OVER_LIMIT, "template ", id, " was refused: the session is at its limit");
        return;
      }
    }
    for (Waiting.Held set : waiting.take(new Waiting.Key(domain.id, true, id))) {
      int counted = records;
      try {
        records(received, set.data, 0, set.data.length, set.exportTimeSeconds);
      } catch (MalformedMessageException e) {
        counts.report(Anomaly.MALFORMED_MESSAGE, 1, origin, e::getLocalizedMessage);
      }
      records = counted;
    }
  }

  @Override
  public void templateWithdrawal(int id) {
    // RFC 7011 section 8.4: over UDP a withdrawal must be ignored.
    if (!(rules instanceof SessionRules.Lossy) && !domain.withdrawTemplates(id)) {
      report(Anomaly.UNKNOWN_TEMPLATE_WITHDRAWAL, "template ", id, " is withdrawn but unknown");
    }
  }

  @Override
  public void dataSet(int id, byte[] message, int from, int to) throws MalformedMessageException {
    ReceivedTemplate template = domain.template(id);
    if (template != null) {
      records(template, message, from, to, exportTimeSeconds);
      return;
    }
    uncounted = true;
    if (rules instanceof SessionRules.Lossy && id >= Message.FIRST_TEMPLATE_ID) {
      Waiting.Key key = new Waiting.Key(domain.id, true, id);
      byte[] set = Arrays.copyOfRange(message, from, to);
      waiting.add(new Waiting.Held(key, null, set, exportTimeSeconds, nowNanos));
    } else {
      noTemplate(id);
    }
  }

  private void records(ReceivedTemplate received, byte[] data, int from, int to, long exportTime)
      throws MalformedMessageException {
    WireLayout layout = received.layout;
    Template template = layout.template();
    if (layout.isPlain() && !template.isOptions() && !template.hasLists()) {
      int count = (to - from) / template.minimumLength();
      records += count;
      batcher.addPlain(domain, received, data, from, count, exportTime);
      return;
    }
    if (layout.hasReferences() && !layout.isDefinition()) {
      unfolder.fetch(layout, data, from, to, domain.definitions());
    }
    for (int at = from, end; (end = MessageReader.recordEnd(template, data, at, to)) >= 0; ) {
      records++;
      if (layout.isDefinition()) {
        define(template.unsigned(data, at, 0), layout, data, at, end);
      } else if (layout.isWithdrawal()) {
        withdraw(template.unsigned(data, at, 0));
      } else {
        unfold(received, data, at, end, exportTime);
      }
      at = end;
    }
  }

  private void unfold(ReceivedTemplate template, byte[] data, int from, int to, long exportTime) {
    Unfolder.Outcome outcome = unfolder.unfold(template.layout, data, from, domain.definitions());
    if (outcome == Unfolder.Outcome.UNDEFINED) {
      waiting.add(
          new Waiting.Held(
              awaited(), template, Arrays.copyOfRange(data, from, to), exportTime, nowNanos));
    } else {
      settle(outcome, template, exportTime);
    }
  }

  private void retry(Waiting.Held held) {
    ReceivedTemplate template = requireNonNull(held.template);
    Unfolder.Outcome outcome = unfolder.unfold(template.layout, held.data, 0, domain.definitions());
    if (outcome == Unfolder.Outcome.UNDEFINED) {
      waiting.addAgain(held, awaited());
    } else if (unfolder.expandedAny(id -> waiting.hasChangedSince(held, id))) {
      dropped(Anomaly.WITHDRAWN_ID, held.key.id(), "came only after another of its ids was reused");
    } else {
      settle(outcome, template, held.exportTimeSeconds);
    }
  }

  private Waiting.Key awaited() {
    return new Waiting.Key(domain.id, false, unfolder.culprit());
  }

  private void settle(Unfolder.Outcome outcome, ReceivedTemplate template, long exportTime) {
    if (outcome == Unfolder.Outcome.UNFOLDED && unfolder.length() > 0) {
      batcher.add(domain, template, unfolder, exportTime);
    } else {
      drop(outcome, unfolder.culprit());
    }
  }

  private void drop(Unfolder.Outcome outcome, long id) {
    switch (outcome) {
      case WITHDRAWN -> dropped(Anomaly.WITHDRAWN_ID, id, "was withdrawn");
      case EXPIRED -> dropped(Anomaly.EXPIRED_ID, id, "has expired");
      case CIRCULAR -> dropped(Anomaly.CIRCULAR_ID, id, "has a circular definition");
      default ->
          dropped(Anomaly.OVERSIZED_RECORD, id, "unfolds to nothing, too deeply or to too much");
    }
  }

  private void define(long id, WireLayout layout, byte[] data, int from, int to) {
    counts.definitions++;
    CommonProperties.Change change;
    while ((change = domain.define(id, layout, data, from, to, nowNanos)) == null) {
      if (!waiting.dropOldest()) {
        aboutId(Anomaly.OVER_LIMIT, id, " was refused: the session is at its limit");
        return;
      }
    }
    if (change == CommonProperties.Change.REPEATED) {
      return;
    }
    if (change == CommonProperties.Change.REPLACED) {
      waiting.changed(domain.id, id);
      aboutId(Anomaly.CHANGED_DEFINITION, id, " has a new definition, which replaces the old");
    }
    if (layout.hasReferences() && unfolder.isCircular(id, layout, domain.definitions())) {
      aboutId(Anomaly.CIRCULAR_DEFINITION, id, " has a circular definition");
    }
    if (!waiting.isEmpty()) {
      waiting.take(new Waiting.Key(domain.id, false, id)).forEach(this::retry);
    }
  }

  private void withdraw(long id) {
    counts.withdrawals++;
    if (domain.withdraw(id)) {
      waiting.changed(domain.id, id);
    } else {
      aboutId(Anomaly.UNKNOWN_WITHDRAWAL, id, " is withdrawn but was not defined");
    }
  }

  private void giveUp(Waiting.Held held) {
    if (held.key.template()) {
      noTemplate(held.key.id());
    } else {
      dropped(Anomaly.UNDEFINED_ID, held.key.id(), "is not defined");
    }
  }

  private void noTemplate(long id) {
    report(Anomaly.NO_TEMPLATE, "data set ", id, " has no template, so its records are dropped");
  }

  private void dropped(Anomaly anomaly, long id, String why) {
    counts.report(
        anomaly,
        1,
        origin,
        () -> "dropped a record whose commonPropertiesId " + Long.toUnsignedString(id) + " " + why);
  }

  private void aboutId(Anomaly anomaly, long id, String what) {
    report(anomaly, "commonPropertiesId ", id, what);
  }

  private void report(Anomaly anomaly, String before, long id, String after) {
    counts.report(anomaly, 1, origin, () -> before + Long.toUnsignedString(id) + after);
  }
}
