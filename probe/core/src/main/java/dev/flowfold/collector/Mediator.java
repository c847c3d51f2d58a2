package dev.flowfold.collector;

import static java.util.Objects.requireNonNull;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Joins the records of several sources into one stream in which they can still be told apart (RFC
 * 7119). Each domain of each source gets a domain of its own, and so its own template and common
 * ids: the one that it came with if that is free, and otherwise another. An options record says
 * whose each domain is. One thread calls it.
 */
public final class Mediator implements BatchSink {
  /** The most source domains told apart. Past it, that of the longest silence is given away. */
  static final int MAX_DOMAINS = 8000;

  private static final long REANNOUNCE_SECONDS = 60;
  private static final int MAX_CACHED_FIELDS = 1 << 16;

  /** For which sources an options record says whose a domain is. */
  public enum Announcing {
    NONE,
    /** Network peers only: a lone file speaks for itself. */
    PEERS,
    ALL
  }

  private record Source(Origin origin, int domain) {}

  /** A peer that connects again, from another port, is the same exporter. */
  private record Host(InetAddress address, int domain) {}

  private static final class Mapping {
    final int domain;
    final Provenance provenance;
    final Map<Series, Series> series = new HashMap<>();
    long announcedSeconds = -1;

    Mapping(int domain, Provenance provenance) {
      this.domain = domain;
      this.provenance = provenance;
    }
  }

  private final Map<Source, Mapping> mappings = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Host, Deque<Source>> vacant = new HashMap<>();
  private final Set<Integer> taken = new HashSet<>();
  private final Batch out = Batch.blank();
  private final Announcing announcing;
  private final boolean tagsRecords;
  private final BatchSink sink;

  private int cachedFields;

  /** Spare domains count down from the top, where exporters rarely put theirs. */
  private int nextSpare = Integer.MAX_VALUE;

  /** Tagging records adds their origin's fields to each. */
  public Mediator(Announcing announcing, boolean tagsRecords, BatchSink sink) {
    this.announcing = announcing;
    this.tagsRecords = tagsRecords;
    this.sink = sink;
  }

  @Override
  public void accept(Batch batch) {
    Series series = batch.series();
    Mapping mapping = mappingOf(new Source(series.origin(), series.domain()));
    announceIfDue(mapping, series.origin(), batch.exportTimeSeconds());
    boolean tags = tagsRecords && !Provenance.isIn(series.template());
    if (mapping.domain == series.domain() && !tags && domainScope(series.template()) < 0) {
      sink.accept(batch);
      return;
    }
    if (cachedFields > MAX_CACHED_FIELDS) {
      mappings.values().forEach(each -> each.series.clear());
      cachedFields = 0;
    }
    Series mapped = mapping.series.get(series);
    if (mapped == null) {
      mapped = map(series, mapping, tags);
      mapping.series.put(series, mapped);
      cachedFields += series.fieldCount();
    }
    out.reset(mapped);
    out.exportTimeSeconds(batch.exportTimeSeconds());
    byte[] tag = tags ? mapping.provenance.tag() : new byte[0];
    for (int at = 0; at < batch.length(); at = batch.next(at)) {
      int length = batch.next(at) - at;
      int copy = out.claim(length + tag.length);
      System.arraycopy(batch.data(), at, out.data(), copy, length);
      System.arraycopy(tag, 0, out.data(), copy + length, tag.length);
      renumberScope(copy, series);
    }
    sink.accept(out);
  }

  @Override
  public void ended(Origin origin) {
    InetSocketAddress peer = origin.peer();
    for (Source source : peer == null ? Set.<Source>of() : mappings.keySet()) {
      if (source.origin.equals(origin)) {
        Host host = new Host(requireNonNull(peer).getAddress(), source.domain);
        vacant.computeIfAbsent(host, key -> new ArrayDeque<>()).add(source);
      }
    }
    sink.ended(origin);
  }

  private Mapping mappingOf(Source source) {
    Mapping mapping = mappings.get(source);
    if (mapping == null) {
      mapping = new Mapping(domainFor(source), new Provenance(source.origin, source.domain));
      mappings.put(source, mapping);
    }
    return mapping;
  }

  private int domainFor(Source source) {
    InetSocketAddress peer = source.origin.peer();
    Deque<Source> earlier =
        peer == null ? null : vacant.get(new Host(peer.getAddress(), source.domain));
    if (earlier != null) {
      return release(earlier.getFirst());
    }
    if (mappings.size() == MAX_DOMAINS) {
      return release(mappings.keySet().iterator().next());
    }
    int domain = source.domain;
    while (!taken.add(domain)) {
      domain = nextSpare--;
    }
    return domain;
  }

  private int release(Source source) {
    InetSocketAddress peer = source.origin.peer();
    if (peer != null) {
      vacant.computeIfPresent(
          new Host(peer.getAddress(), source.domain),
          (host, sources) -> sources.remove(source) && sources.isEmpty() ? null : sources);
    }
    return requireNonNull(mappings.remove(source)).domain;
  }

  /** A peer is announced again from time to time, since the way onward may be lossy. */
  private void announceIfDue(Mapping mapping, Origin origin, long seconds) {
    boolean due =
        origin.peer() == null
            ? announcing == Announcing.ALL && mapping.announcedSeconds < 0
            : mapping.announcedSeconds < 0
                || seconds - mapping.announcedSeconds >= REANNOUNCE_SECONDS;
    if (due && announcing != Announcing.NONE) {
      mapping.announcedSeconds = seconds;
      mapping.provenance.announce(mapping.domain, out);
      out.exportTimeSeconds(seconds);
      sink.accept(out);
    }
  }

  private static Series map(Series series, Mapping mapping, boolean tags) {
    UnaryOperator<Template> extend = tags ? mapping.provenance::tagged : UnaryOperator.identity();
    Map<Integer, Template> named = new TreeMap<>(series.namedTemplates());
    if (!series.template().hasLists()) {
      named.replaceAll((id, described) -> extend.apply(described));
    }
    return new Series(
        series.origin(),
        mapping.domain,
        extend.apply(series.template()),
        series.templateId(),
        extend.apply(series.received()),
        named);
  }

  /** Where an options record names the domain that it is about; or -1. */
  private static int domainScope(Template template) {
    int index = template.isOptions() ? template.indexOf(Iana.OBSERVATION_DOMAIN_ID) : -1;
    return index >= 0
            && index < template.scopeCount()
            && template.field(index).length() == Integer.BYTES
        ? index
        : -1;
  }

  /** It must still be about the same one: its own, or from domain 0 any (RFC 7011 section 4.1). */
  private void renumberScope(int record, Series received) {
    Template template = out.template();
    int index = domainScope(template);
    int named = index < 0 ? 0 : (int) template.unsigned(out.data(), record, index);
    if (index >= 0 && (named == received.domain() || received.domain() == 0)) {
      Octets.put32(
          out.data(),
          template.fieldStart(out.data(), record, index),
          mappingOf(new Source(received.origin(), named)).domain);
    }
  }
}
