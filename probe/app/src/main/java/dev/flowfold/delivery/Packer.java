package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Series;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Gathers batches into {@link Parcel}s that a broker will take at its default size limit. One
 * thread calls it.
 */
public final class Packer implements BatchSink {
  /** Of plain records; folded, they never take more. */
  static final int PARCEL_OCTETS = 800_000;

  static final int MAX_WAITING_OCTETS = 16 << 20;
  static final int MAX_STANDING_OCTETS = 16 << 10;
  private static final int MAX_KEYS = 8192;
  private static final int BATCH_OVERHEAD = Message.HEADER_LENGTH + 3 * Message.SET_HEADER_LENGTH;

  /**
   * Options records that say how others were sampled or distributed, when a device began, or what
   * an element is.
   */
  private static final int[] STANDING_ELEMENTS = {34, 50, 160, 304, 305, 309, 311, 341, 384, 390};

  private static final class Load {
    final LatestOptions standing = new LatestOptions(MAX_STANDING_OCTETS, Packer::onTheWire);

    /**
     * Of domain 0: the standing records, sent or not, which also hold for the exporter's other
     * domains.
     */
    final LatestOptions general = new LatestOptions(MAX_STANDING_OCTETS, Packer::onTheWire);

    List<Batch> batches = new ArrayList<>();
    int octets;
  }

  private final Map<String, Load> loads = new LinkedHashMap<>();
  private final Derived<Series, String> keys;
  private final Consumer<Parcel> sink;
  private long waitingOctets;

  /** Records that did not come from a network peer are keyed by that name. */
  public Packer(String exporter, Consumer<Parcel> sink) {
    this.sink = sink;
    this.keys =
        new Derived<>(
            series -> {
              InetSocketAddress peer = series.origin().peer();
              return (peer == null ? exporter : peer.getAddress().getHostAddress())
                  + "/"
                  + Integer.toUnsignedString(series.domain());
            });
  }

  /** The batch is among those waiting before any is handed on. */
  @Override
  public void accept(Batch batch) {
    String key = keys.of(batch.series());
    Load load = loads.computeIfAbsent(key, any -> new Load());
    Batch copy = new Batch(batch.series());
    copy.copyFrom(batch);
    load.batches.add(copy);
    if (batch.series().domain() == 0 && isStanding(batch)) {
      remember(batch, load.general);
    }
    int octets = batch.length() + BATCH_OVERHEAD + 8 * batch.series().fieldCount();
    load.octets += octets;
    waitingOctets += octets;
    if (load.octets >= PARCEL_OCTETS) {
      send(key, load);
    }
    if (waitingOctets >= MAX_WAITING_OCTETS || loads.size() > MAX_KEYS) {
      flush();
      loads.keySet().removeIf(each -> loads.size() > MAX_KEYS);
    }
  }

  boolean hasWaiting() {
    return waitingOctets > 0;
  }

  public void flush() {
    loads.forEach(this::send);
  }

  /** Hands back what has not gone into a parcel. */
  void recall(BatchSink into) {
    loads.values().forEach(load -> load.batches.forEach(into::accept));
  }

  private void send(String key, Load load) {
    if (load.batches.isEmpty()) {
      return;
    }
    Load zero = key.endsWith("/0") ? null : loads.get(Parcel.exporterOf(key) + "/0");
    List<Batch> standing = new ArrayList<>(zero == null ? List.of() : zero.general.records());
    standing.addAll(load.standing.records());
    Parcel parcel = new Parcel(key, standing, load.batches);
    load.batches = new ArrayList<>();
    waitingOctets -= load.octets;
    load.octets = 0;
    for (Batch batch : parcel.batches()) {
      if (isStanding(batch)) {
        remember(batch, load.standing);
      }
    }
    sink.accept(parcel);
  }

  private static boolean isStanding(Batch batch) {
    return batch.template().isOptions()
        && !batch.template().has(Iana.TEMPLATE_ID)
        && Arrays.stream(STANDING_ELEMENTS).anyMatch(batch.template()::has);
  }

  private static void remember(Batch options, LatestOptions standing) {
    for (int at = 0; at < options.length(); at = options.next(at)) {
      standing.put(LatestOptions.single(options, at));
    }
  }

  private static int onTheWire(Batch record) {
    return record.length() + BATCH_OVERHEAD + record.template().recordedLength();
  }
}
