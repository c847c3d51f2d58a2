package dev.flowfold.cli;

import dev.flowfold.delivery.Backlog;
import dev.flowfold.delivery.Delivery;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.delivery.Rotation;
import dev.flowfold.delivery.Route;
import dev.flowfold.delivery.Spool;
import dev.flowfold.exporter.MethodScoper;
import dev.flowfold.exporter.TypeAnnouncer;
import dev.flowfold.file.Output;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.topic.Kafka;
import dev.flowfold.transport.Dialer;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.FileDialer;
import dev.flowfold.transport.SctpDialer;
import dev.flowfold.transport.TcpDialer;
import dev.flowfold.transport.UdpDialer;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One {@code -o}, checked, and ready to become an outlet. */
final class Destination {
  /** What an unmodified collector takes with the kernel's default socket buffer. */
  private static final long UDP_REPLAY_BITS_PER_SECOND = 20_000_000;

  /** A replay needs only enough queue to keep reading while a window is folded. */
  private static final long REPLAY_QUEUE_OCTETS = 8 << 20;

  private static final int LEAST_MTU = 128;

  private final Endpoint endpoint;
  private final OutputFlags flags;
  private final Pace pace;
  private final Delivery delivery;
  private final @Nullable Dialer dialer;
  private final int enterprise;
  private final boolean json;
  private final List<FlowSelector> selectors;
  private @Nullable Outlet outlet;
  private BatchSink entrance = batch -> {};

  Destination(
      String text,
      OutputFlags general,
      Pace pace,
      Delivery.@Nullable Statistics statistics,
      boolean json,
      OutputStream standardOutput) {
    Address address = Address.parse(text);
    this.endpoint = address.endpoint();
    this.selectors = StageFlags.parse(address.valuesOf(StageFlags.SELECT));
    this.flags = address.without(StageFlags.SELECT).over(general, OutputFlags::new);
    this.pace = pace;
    this.enterprise = flags.enterprise();
    this.json = json;
    boolean isFile = endpoint instanceof Endpoint.File file && !file.path().equals("-");
    Rotation rotation = isFile ? flags.rotation() : Rotation.NEVER;
    this.delivery =
        new Delivery(
            json ? null : flags.folding(),
            pace == Pace.REPLAY ? null : flags.flush,
            Quantities.atLeast("--retry", flags.retry, Duration.ofMillis(10)),
            bitsPerSecond(),
            rotation,
            statistics);
    this.dialer =
        endpoint instanceof Endpoint.Network network
            ? networkDialer(network)
            : endpoint instanceof Endpoint.Topic
                ? null
                : new FileDialer(endpoint.toString(), rotation.isEver(), standardOutput);
  }

  Endpoint endpoint() {
    return endpoint;
  }

  @Nullable FoldOptions folding() {
    return delivery.folding();
  }

  /** Throws if it could never be opened; it neither connects nor replaces anything. */
  void check() throws IOException {
    if (dialer != null) {
      dialer.check();
    }
    route();
  }

  private Route route() throws IOException {
    return dialer != null
        ? Route.of(dialer)
        : Route.of(
            Kafka.load().depot((Endpoint.Topic) endpoint, flags.session.kafkaSettings), json);
  }

  /** Makes the outlet; {@code alone} says that no other destination could be held up by it. */
  Outlet outlet(boolean alone) throws IOException {
    String name = endpoint.toString().equals("-") ? "standard output" : endpoint.toString();
    boolean network = !(endpoint instanceof Endpoint.File);
    Spool spool = null;
    if (network && flags.spool != null) {
      spool = Spool.open(flags.spool, name, flags.spoolSize);
    } else if (network && !alone && !pace.isLive()) {
      // A replay may drop nothing and must not hold up the others, so it runs ahead onto disk.
      spool = Spool.temporary(flags.spoolSize);
    }
    Backlog.WhenFull whenFull = Backlog.WhenFull.WAIT;
    boolean canStall = network || (!alone && Output.isStream(endpoint.toString()));
    if (canStall && pace.isLive() && pace != Pace.TOPIC) {
      whenFull =
          alone && pace == Pace.CONNECTIONS
              ? Backlog.WhenFull.WAIT_IF_CONNECTED
              : Backlog.WhenFull.DROP;
    }
    Outlet made =
        new Outlet(name, route(), delivery, new Backlog(name, queueOctets(), whenFull, spool));
    outlet = made;
    entrance =
        json
            ? made
            : new TypeAnnouncer(
                enterprise,
                isUdp() ? flags.session.lossy().refresh().toSeconds() : Long.MAX_VALUE,
                flags.plain && dialer != null ? new MethodScoper(made) : made);
    return made;
  }

  List<FlowSelector> selectors() {
    return selectors;
  }

  /** Takes a batch, once the outlet has been made. */
  void accept(Batch batch) {
    entrance.accept(batch);
  }

  double queueLevel() {
    return outlet == null ? 0 : (double) outlet.queuedOctets() / (double) queueOctets();
  }

  private boolean isUdp() {
    return endpoint instanceof Endpoint.Network network && network.scheme() == Endpoint.Scheme.UDP;
  }

  private long queueOctets() {
    if (pace.isLive()) {
      return Math.max(1, flags.queue);
    }
    // What is queued must be sent before a signal can end the run, so a slow link gets little.
    long rate = delivery.bitsPerSecond();
    return rate == 0 ? REPLAY_QUEUE_OCTETS : Math.min(REPLAY_QUEUE_OCTETS, rate / 4 + 1);
  }

  private long bitsPerSecond() {
    if (flags.maxRate != null) {
      return flags.maxRate;
    }
    return isUdp() && !pace.isLive() ? UDP_REPLAY_BITS_PER_SECOND : 0;
  }

  private Dialer networkDialer(Endpoint.Network network) {
    if (network.port() == 0) {
      throw new UsageException(network + " names port 0; give the collector's port");
    }
    int mtu = (int) Quantities.within("--mtu", flags.mtu, LEAST_MTU, 0xFFFF);
    Duration ttl = flags.recordTtl;
    return switch (network.scheme()) {
      case UDP -> new UdpDialer(network, mtu, flags.session.lossy());
      case TCP, TLS -> new TcpDialer(network, flags.session.tlsFor(network));
      case SCTP ->
          new SctpDialer(
              network,
              mtu,
              ttl == null ? null : Quantities.atLeast("--record-ttl", ttl, Duration.ofMillis(1)));
    };
  }
}
