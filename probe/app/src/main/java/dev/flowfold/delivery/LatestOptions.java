package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToIntFunction;

/** The latest options record of each domain, template and scope; past a limit the oldest go. */
final class LatestOptions {
  /** It is comparable so that colliding scopes cost the hash map little. */
  private record Subject(int domain, Template template, ByteBuffer scope)
      implements Comparable<Subject> {
    @Override
    public int compareTo(Subject other) {
      return scope.compareTo(other.scope);
    }
  }

  private final Map<Subject, Batch> latest = new LinkedHashMap<>();
  private final int maxOctets;
  private final ToIntFunction<Batch> footprint;
  private int octets;

  LatestOptions(int maxOctets, ToIntFunction<Batch> footprint) {
    this.maxOctets = maxOctets;
    this.footprint = footprint;
  }

  /** A copy of one record, in a batch of its own. */
  static Batch single(Batch batch, int at) {
    Batch record = new Batch(batch.series());
    record.exportTimeSeconds(batch.exportTimeSeconds());
    record.add(batch.data(), at, batch.next(at) - at);
    return record;
  }

  /** Takes over a batch of one record. */
  void put(Batch record) {
    Template template = record.template();
    byte[] scope =
        Arrays.copyOf(record.data(), template.fieldStart(record.data(), 0, template.scopeCount()));
    Subject subject = new Subject(record.series().domain(), template, ByteBuffer.wrap(scope));
    forget(subject);
    latest.put(subject, record);
    octets += footprint.applyAsInt(record);
    while (octets > maxOctets) {
      forget(latest.keySet().iterator().next());
    }
  }

  /** The oldest first. */
  Collection<Batch> records() {
    return latest.values();
  }

  private void forget(Subject subject) {
    Batch old = latest.remove(subject);
    octets -= old == null ? 0 : footprint.applyAsInt(old);
  }
}
