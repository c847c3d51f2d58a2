package dev.flowfold.select;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Derived;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.Times;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One record at a time as a flow: its size and its times, in whichever elements its exporter gives
 * them. A packet report is a flow of one packet. One thread calls it.
 */
public final class FlowView {
  private static final int MAX_DEVICES = 8192;
  private static final long UPTIME_WRAP = 1L << 32;
  private static final long LATEST_MILLIS = Times.LATEST_NANOS / Times.NANOS_PER_MILLI;

  /** The counters of a flow's octets, in groups of which the first that a record has counts. */
  public static final List<String> OCTET_COUNTERS =
      List.of(
          "octetDeltaCount reverseOctetDeltaCount",
          "octetTotalCount reverseOctetTotalCount",
          "initiatorOctets responderOctets",
          "postOctetDeltaCount");

  private record Device(Origin origin, int domain) {}

  /** Where a template has what is wanted; -1 for what it lacks. */
  private static final class Layout {
    final int start;
    final int end;
    final int startDelta;
    final int endDelta;
    final int startUptime;
    final int endUptime;
    final int initTime;
    final int duration;
    final int[] packets;
    final int[] octets;
    final boolean packetReport;
    final boolean aggregate;

    Layout(Template template) {
      int observed = Times.observationTimeOf(template);
      int first = Times.firstOf(template, 152, 154, 156, 150);
      end = Times.firstOf(template, 153, 155, 157, 151);
      startDelta = template.indexOf(Iana.FLOW_START_DELTA_MICROSECONDS);
      endDelta = template.indexOf(Iana.FLOW_END_DELTA_MICROSECONDS);
      startUptime = template.indexOf(Iana.FLOW_START_SYS_UP_TIME);
      endUptime = template.indexOf(Iana.FLOW_END_SYS_UP_TIME);
      start =
          first >= 0 || (end & startDelta & endDelta & startUptime & endUptime) >= 0
              ? first
              : observed;
      initTime = Times.firstOf(template, Iana.SYSTEM_INIT_TIME_MILLISECONDS);
      duration =
          Math.max(
              template.indexOf("flowDurationMilliseconds"),
              template.indexOf("flowDurationMicroseconds"));
      packets =
          firstGroup(
              template,
              List.of(
                  "packetDeltaCount reversePacketDeltaCount",
                  "packetTotalCount reversePacketTotalCount",
                  "initiatorPackets responderPackets",
                  "postPacketDeltaCount"));
      int[] counters = firstGroup(template, OCTET_COUNTERS);
      octets =
          counters.length > 0
              ? counters
              : firstGroup(template, List.of("ipTotalLength", "totalLengthIPv4"));
      boolean section = template.has(313) || template.has(315);
      packetReport =
          packets.length == 0
              && start == observed
              && (section || (observed >= 0 && Stream.of(190, 224, 326).anyMatch(template::has)));
      aggregate = template.indexOf("originalFlowsPresent") >= 0;
    }

    private static int[] firstGroup(Template template, List<String> groups) {
      for (String group : groups) {
        int[] found =
            Arrays.stream(group.split(" "))
                .mapToInt(template::indexOf)
                .filter(index -> index >= 0)
                .toArray();
        if (found.length > 0) {
          return found;
        }
      }
      return new int[0];
    }
  }

  private final Derived<Template, Layout> layouts = new Derived<>(Layout::new);
  private final Map<Device, Long> initMillis = new HashMap<>();
  private Template template = Template.of();
  private Layout layout = new Layout(template);
  private byte[] data = new byte[0];
  private long exportMillis;
  private long deviceInitMillis;
  private int record;
  private long startMillis;
  private long endMillis;

  /** Notes when a device started, if options records say. */
  public void learn(Batch options) {
    int index = Times.firstOf(options.template(), Iana.SYSTEM_INIT_TIME_MILLISECONDS);
    Device device = new Device(options.series().origin(), options.series().domain());
    if (index >= 0 && (initMillis.size() < MAX_DEVICES || initMillis.containsKey(device))) {
      initMillis.put(
          device,
          Times.epochNanos(options.template(), options.data(), 0, index) / Times.NANOS_PER_MILLI);
    }
  }

  public void forget(Origin origin) {
    initMillis.keySet().removeIf(device -> device.origin.equals(origin));
  }

  /** Prepares for a batch's records. */
  public void enter(Batch batch) {
    template = batch.template();
    layout = layouts.of(template);
    data = batch.data();
    exportMillis = 1000 * batch.exportTimeSeconds();
    if (usesUptime()) {
      Origin origin = batch.series().origin();
      deviceInitMillis =
          initMillis.getOrDefault(
              new Device(origin, batch.series().domain()),
              initMillis.getOrDefault(new Device(origin, 0), 0L));
    }
  }

  /** Moves to the record at that offset. */
  public void moveTo(int offset) {
    record = offset;
    long start = time(layout.start, layout.startDelta);
    long end = time(layout.end, layout.endDelta);
    if (usesUptime()) {
      long last = number(layout.endUptime >= 0 ? layout.endUptime : layout.startUptime);
      end = uptime(last);
      start =
          layout.startUptime < 0
              ? -1
              : Math.max(0, end - (int) (last - number(layout.startUptime)));
      end = layout.endUptime < 0 ? -1 : end;
    }
    if ((start | end) < 0) {
      long length =
          layout.duration < 0
              ? 0
              : (number(layout.duration) & 0xFFFF_FFFFL)
                  / (template.field(layout.duration).element().is(161) ? 1 : 1000);
      end = end >= 0 ? end : start >= 0 ? start + length : exportMillis;
      start = start >= 0 ? start : Math.max(0, end - length);
    }
    startMillis = Math.min(start, LATEST_MILLIS);
    endMillis = Math.max(startMillis, Math.min(end, LATEST_MILLIS));
  }

  /** Whether the batch gives uptimes of a device that has not said when it started. */
  public boolean isAnchoredToExportTime() {
    return usesUptime() && layout.initTime < 0 && deviceInitMillis == 0;
  }

  public boolean isPacketReport() {
    return layout.packetReport;
  }

  public boolean hasOctets() {
    return layout.octets.length > 0;
  }

  public int offset() {
    return record;
  }

  public long startMillis() {
    return startMillis;
  }

  public long endMillis() {
    return endMillis;
  }

  /** The last millisecond that it covers: an aggregate's end is exclusive, and a flow's is not. */
  public long lastMillis() {
    return layout.aggregate ? Math.max(startMillis, endMillis - 1) : endMillis;
  }

  /** In both directions. */
  public long packets() {
    return layout.packetReport ? 1 : sum(layout.packets);
  }

  public long octets() {
    return sum(layout.octets);
  }

  private boolean usesUptime() {
    return (layout.start & layout.end & layout.startDelta & layout.endDelta) < 0
        && (layout.startUptime & layout.endUptime) >= 0;
  }

  /**
   * An uptime wraps every 49 days; it is taken to have done so as often as the Export Time allows.
   */
  private long uptime(long millis) {
    long init = layout.initTime >= 0 ? time(layout.initTime, -1) : deviceInitMillis;
    if (init == 0) {
      return exportMillis;
    }
    long time = init + (millis & (UPTIME_WRAP - 1));
    return time + Math.max(0, (exportMillis + 3_600_000 - time) / UPTIME_WRAP) * UPTIME_WRAP;
  }

  private long time(int absolute, int delta) {
    if (absolute >= 0) {
      return Times.epochNanos(template, data, record, absolute) / Times.NANOS_PER_MILLI;
    }
    return delta < 0
        ? -1
        : Math.max(0, (1000 * exportMillis - (number(delta) & 0xFFFF_FFFFL)) / 1000);
  }

  private long sum(int[] indexes) {
    long sum = 0;
    for (int index : indexes) {
      sum += number(index);
    }
    return sum;
  }

  private long number(int index) {
    return template.unsigned(data, record, index);
  }
}
