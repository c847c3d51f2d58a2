package dev.flowfold.reception;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.MemoryPool;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.render.Escapes;
import dev.flowfold.transport.Arrival;
import dev.flowfold.transport.Peer;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The Transport Sessions of a listener's peers. It has no socket and is told the time. */
final class Sessions {
  private static final class Entry {
    final CollectorSession session;
    long heardNanos;
    boolean ended;

    Entry(CollectorSession session) {
      this.session = session;
    }
  }

  private final Map<Peer, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<InetAddress, Integer> datagramPeersOfHost = new HashMap<>();
  private final int maxPeers;
  private final MemoryPool memory;
  private final BatchSink sink;
  private final CollectorCounts counts;
  private int datagramPeers;

  Sessions(int maxPeers, MemoryPool memory, BatchSink sink, CollectorCounts counts) {
    this.maxPeers = maxPeers;
    this.memory = memory;
    this.sink = sink;
    this.counts = counts;
  }

  void accept(Arrival arrival, long nowNanos) {
    Peer peer = arrival.peer();
    if (arrival instanceof Arrival.Received received) {
      receive(peer, received.message(), received.stream(), nowNanos);
    } else if (arrival instanceof Arrival.Refused refused) {
      report(Anomaly.REFUSED_SENDER, peer, "refused, because " + refused.reason());
    } else if (arrival instanceof Arrival.Closed closed) {
      Entry entry = entries.get(peer);
      if (closed.fault() != null && (entry == null || !entry.ended)) {
        report(Anomaly.MALFORMED_MESSAGE, peer, "the connection was ended: " + closed.fault());
      }
      close(peer);
    }
  }

  /** A peer of datagrams is forgotten once all that it sent has expired. */
  void tick(long nowNanos) {
    List<Peer> silent = new ArrayList<>();
    entries.forEach(
        (peer, entry) -> {
          entry.session.tick(nowNanos);
          if (peer.connection() == null
              && nowNanos - entry.heardNanos > 2 * peer.port().lifetime().toNanos()) {
            silent.add(peer);
          }
        });
    silent.forEach(this::close);
  }

  void closeAll() {
    List.copyOf(entries.keySet()).forEach(this::close);
  }

  private void receive(Peer peer, byte[] message, int stream, long nowNanos) {
    Entry entry = entries.get(peer);
    try {
      if (entry == null) {
        // Stray datagrams must not take a session's place.
        if (message.length < Message.HEADER_LENGTH) {
          throw new MalformedMessageException(0, "it is shorter than a message's header");
        }
        Message.checkHeader(message);
        entry = open(peer);
      }
      if (!entry.ended) {
        entry.heardNanos = nowNanos;
        entry.session.accept(message, message.length, stream, nowNanos);
      }
    } catch (MalformedMessageException e) {
      Peer.Connection connection = peer.connection();
      report(
          Anomaly.MALFORMED_MESSAGE,
          peer,
          (connection == null ? "skipped a datagram: " : "the connection was ended: ")
              + e.getMessage());
      if (connection != null && entry != null) {
        // Its later messages may be queued already, and must not begin a new session.
        entry.ended = true;
        connection.reset();
      }
    }
  }

  private Entry open(Peer peer) {
    SessionRules rules = new SessionRules.Reliable();
    if (peer.connection() == null) {
      rules = new SessionRules.Lossy(peer.port().lifetime());
      if (datagramPeers == maxPeers) {
        displace();
      }
      datagramPeersOfHost.merge(peer.address().getAddress(), 1, Integer::sum);
      datagramPeers++;
    }
    Entry entry = new Entry(new CollectorSession(origin(peer), rules, memory, sink, counts));
    entries.put(peer, entry);
    return entry;
  }

  /**
   * The host with the most sessions loses its stalest, so a flood of ports hurts only its source.
   */
  private void displace() {
    int most = Collections.max(datagramPeersOfHost.values());
    Peer stalest =
        entries.keySet().stream()
            .filter(peer -> peer.connection() == null)
            .filter(
                peer -> datagramPeersOfHost.getOrDefault(peer.address().getAddress(), 0) == most)
            .findFirst()
            .orElseThrow();
    report(
        Anomaly.OVER_LIMIT,
        stalest,
        "forgotten to make room for another exporter; see --max-peers");
    close(stalest);
  }

  private void close(Peer peer) {
    Entry entry = entries.remove(peer);
    if (entry != null) {
      entry.session.close();
      if (peer.connection() == null) {
        datagramPeersOfHost.computeIfPresent(
            peer.address().getAddress(), (host, count) -> count == 1 ? null : count - 1);
        datagramPeers--;
      }
    }
  }

  private void report(Anomaly anomaly, Peer peer, String detail) {
    counts.report(anomaly, 1, origin(peer), () -> Escapes.forTerminal(detail));
  }

  private static Origin origin(Peer peer) {
    return new Origin(peer.toString(), peer.address());
  }
}
