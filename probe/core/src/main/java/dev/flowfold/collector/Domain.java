package dev.flowfold.collector;

import dev.flowfold.fold.CommonProperties;
import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.MessageBuilder;
import dev.flowfold.ipfix.Template;
import java.util.List;
import java.util.function.Predicate;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** What a collector knows of one Observation Domain of one Transport Session. */
final class Domain {
  static final int FOOTPRINT = 2048;

  final int id;
  private final Int2ObjectHashMap<ReceivedTemplate> templates = new Int2ObjectHashMap<>();
  private final Int2ObjectHashMap<SequenceTracker> sequences = new Int2ObjectHashMap<>();
  private final MemoryPool.Quota quota;
  private CommonProperties definitions = new CommonProperties();
  private boolean folded;

  Domain(int id, MemoryPool.Quota quota) {
    this.id = id;
    this.quota = quota;
  }

  /** Each SCTP stream counts for itself (RFC 7011 section 3.1); other transports have stream 0. */
  SequenceTracker sequence(int stream) {
    int key = stream % Limits.MAX_SCTP_STREAMS;
    SequenceTracker tracker = sequences.get(key);
    if (tracker == null) {
      tracker = new SequenceTracker();
      sequences.put(key, tracker);
      quota.adjust(SequenceTracker.FOOTPRINT);
    }
    return tracker;
  }

  @Nullable ReceivedTemplate template(int templateId) {
    return templates.get(templateId);
  }

  @Nullable Template fieldsOf(int templateId) {
    ReceivedTemplate received = templates.get(templateId);
    return received == null ? null : received.template();
  }

  /** Replaces whatever had the id; false, and the id has no template, at a limit. */
  boolean put(ReceivedTemplate template) {
    withdrawTemplates(template.id);
    if (templates.size() >= Limits.MAX_TEMPLATES_PER_DOMAIN
        || !quota.tryTake(template.layout.footprint())) {
      return false;
    }
    templates.put(template.id, template);
    return true;
  }

  /** Withdraws one template, or all of a kind (RFC 7011 section 8.1); false if it is unknown. */
  boolean withdrawTemplates(int templateId) {
    if (templateId < Message.FIRST_TEMPLATE_ID) {
      removeTemplates(old -> MessageBuilder.setOf(old.template()) == templateId);
      return true;
    }
    ReceivedTemplate old = templates.remove(templateId);
    if (old != null) {
      quota.adjust(-old.layout.footprint());
    }
    return old != null;
  }

  CommonProperties definitions() {
    return definitions;
  }

  /** Stores a definition; null, and the id is undefined, at a limit. */
  CommonProperties.@Nullable Change define(
      long commonId, WireLayout layout, byte[] data, int from, int to, long nowNanos) {
    folded = true;
    long before = definitions.footprint();
    CommonProperties.Change change = definitions.define(commonId, layout, data, from, to, nowNanos);
    if (definitions.size() <= Limits.MAX_IDS_PER_DOMAIN
        && quota.tryTake(definitions.footprint() - before)) {
      return change;
    }
    definitions.forget(commonId);
    quota.adjust(definitions.footprint() - before);
    return null;
  }

  boolean withdraw(long commonId) {
    long before = definitions.footprint();
    boolean known = definitions.withdraw(commonId);
    quota.adjust(definitions.footprint() - before);
    return known;
  }

  /** Forgets what was last received before that time, and returns the definitions among it. */
  int expire(long beforeNanos) {
    removeTemplates(old -> old.receivedNanos - beforeNanos < 0);
    long before = definitions.footprint();
    int expired = definitions.expire(beforeNanos);
    quota.adjust(definitions.footprint() - before);
    return expired;
  }

  /** Whether the exporter has ever defined common properties here. */
  boolean isFolded() {
    return folded;
  }

  void forgetAll() {
    removeTemplates(old -> true);
    quota.adjust(-definitions.footprint());
    definitions = new CommonProperties();
  }

  private void removeTemplates(Predicate<ReceivedTemplate> which) {
    for (ReceivedTemplate old : List.copyOf(templates.values())) {
      if (which.test(old)) {
        withdrawTemplates(old.id);
      }
    }
  }
}
