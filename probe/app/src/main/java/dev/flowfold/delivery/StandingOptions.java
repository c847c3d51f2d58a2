package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The latest options record of each template and scope, such as a sampling rate or whose a domain
 * is. A new connection or a new file begins with them, so that it stands alone.
 */
final class StandingOptions {
  static final int MAX_OCTETS = 4 << 20;

  private static final int OVERHEAD = 512;

  private record Subject(int domain, Template template, ByteBuffer scope) {}

  private final Map<Subject, Batch> latest = new LinkedHashMap<>();
  private int octets;

  void note(Batch batch) {
    Template template = batch.template();
    for (int at = 0; template.isOptions() && at < batch.length(); at = batch.next(at)) {
      int scopeEnd = template.fieldStart(batch.data(), at, template.scopeCount());
      ByteBuffer scope = ByteBuffer.wrap(Arrays.copyOfRange(batch.data(), at, scopeEnd));
      Subject subject = new Subject(batch.series().domain(), template, scope);
      Batch record = new Batch(batch.series());
      record.exportTimeSeconds(batch.exportTimeSeconds());
      record.add(batch.data(), at, batch.next(at) - at);
      forget(subject);
      latest.put(subject, record);
      octets += OVERHEAD + record.length();
      while (octets > MAX_OCTETS) {
        forget(latest.keySet().iterator().next());
      }
    }
  }

  Collection<Batch> records() {
    return latest.values();
  }

  private void forget(Subject subject) {
    Batch old = latest.remove(subject);
    octets -= old == null ? 0 : OVERHEAD + old.length();
  }
}
