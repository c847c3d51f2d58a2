package dev.flowfold.collector;

import dev.flowfold.fold.CommonProperties;
import dev.flowfold.fold.WireLayout;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** What a collector knows of one Observation Domain of one Transport Session. */
final class Domain {
  static final int FOOTPRINT = 2048;
  private static final int UNFOLDED_FIELD_OCTETS = 40;

  final int id;
  // Apart, since either kind can be withdrawn at a stroke.
  private Int2ObjectHashMap<ReceivedTemplate> templates = new Int2ObjectHashMap<>();
  private Int2ObjectHashMap<ReceivedTemplate> optionsTemplates = new Int2ObjectHashMap<>();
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
    ReceivedTemplate found = templates.get(templateId);
    return found != null ? found : optionsTemplates.get(templateId);
  }

  @Nullable Template fieldsOf(int templateId) {
    ReceivedTemplate received = template(templateId);
    return received == null ? null : received.template();
  }

  /** Replaces whatever had the id; false, and the id has no template, at a limit. */
  boolean put(ReceivedTemplate template) {
    withdrawTemplates(template.id);
    if (templates.size() + optionsTemplates.size() >= Limits.MAX_TEMPLATES_PER_DOMAIN
        || !quota.tryTake(template.layout.footprint())) {
      return false;
    }
    (template.template().isOptions() ? optionsTemplates : templates).put(template.id, template);
    return true;
  }

  /** Keeps a template's latest series for its next record, if there is room. */
  @SuppressWarnings("ReferenceEquality") // A received template is equal only to itself.
  void keep(ReceivedTemplate template, Series series) {
    long octets =
        (long) UNFOLDED_FIELD_OCTETS
            * Math.max(0, series.fieldCount() - template.template().fieldCount());
    if (template(template.id) == template && quota.tryTake(octets - template.seriesOctets)) {
      template.series = series;
      template.seriesOctets = octets;
    }
  }

  /** Withdraws one template, or all of a kind (RFC 7011 section 8.1); false if it is unknown. */
  boolean withdrawTemplates(int templateId) {
    if (templateId == Message.TEMPLATE_SET) {
      templates.values().forEach(this::release);
      templates = new Int2ObjectHashMap<>();
    } else if (templateId == Message.OPTIONS_TEMPLATE_SET) {
      optionsTemplates.values().forEach(this::release);
      optionsTemplates = new Int2ObjectHashMap<>();
    }
    ReceivedTemplate old =
        (templates.containsKey(templateId) ? templates : optionsTemplates).remove(templateId);
    if (old != null) {
      release(old);
    }
    return old != null || templateId < Message.FIRST_TEMPLATE_ID;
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

  private void release(ReceivedTemplate old) {
    quota.adjust(-old.layout.footprint() - old.seriesOctets);
    old.series = null;
  }

  private void removeTemplates(Predicate<ReceivedTemplate> which) {
    List<ReceivedTemplate> all = new ArrayList<>(templates.values());
    all.addAll(optionsTemplates.values());
    for (ReceivedTemplate old : all) {
      if (which.test(old)) {
        withdrawTemplates(old.id);
      }
    }
  }
}
