package dev.flowfold.telemetry;

import dev.flowfold.capture.Watch;
import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.packet.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** Every counter, under the name that scripts know it by. Names never change. */
final class Catalogue {
  /** A count that only grows; or, if it can fall, a level. */
  record Counter<T>(String name, String help, boolean canFall, ToLongFunction<T> reading) {}

  private Catalogue() {}

  static List<Counter<Watch>> capture() {
    return List.of(
        total("kernelDrops", "Frames that the kernel had no room for", Watch::drops),
        level("up", "Whether the interface is up", watch -> watch.isUp() ? 1 : 0));
  }

  static List<Counter<MeterCounts>> meter() {
    return List.of(
        total("frames", "Frames read", MeterCounts::frames),
        total("packets", "IP packets metered", MeterCounts::packets),
        total("octets", "IP octets metered", MeterCounts::octets),
        total(
            "framesFiltered",
            "Frames of files that the filter left out",
            MeterCounts::filteredFrames),
        total(
            "packetsNotSelected",
            "IP packets that the selectors left out",
            MeterCounts::unselectedPackets),
        skipped("framesNotIp", Verdict.NOT_IP),
        skipped("framesUnknownLink", Verdict.UNKNOWN_LINK),
        skipped("framesTruncated", Verdict.TRUNCATED),
        skipped("framesMalformed", Verdict.MALFORMED),
        total(
            "tunnelFragments",
            "Later fragments of tunnels, counted with their first",
            MeterCounts::tunnelFragments),
        total("records", "Records made", MeterCounts::records),
        total("evictedFlows", "Flows exported early from a full cache", MeterCounts::evictedFlows),
        total(
            "unmatchedFragments",
            "Fragments metered without ports",
            MeterCounts::unmatchedFragments),
        total(
            "shortDigests",
            "Packets captured too short for their digest",
            MeterCounts::shortDigests),
        level("openFlows", "Flows in the cache", MeterCounts::openFlows),
        level("maxFlows", "Flows that the cache can hold", MeterCounts::maxFlows));
  }

  static List<Counter<Collectors>> collectors() {
    return collector().stream()
        .map(
            one ->
                new Counter<Collectors>(
                    one.name, one.help, one.canFall, all -> all.sum(one.reading)))
        .toList();
  }

  private static List<Counter<CollectorCounts>> collector() {
    List<Counter<CollectorCounts>> counters = new ArrayList<>();
    counters.add(total("messages", "Messages received", CollectorCounts::messages));
    counters.add(total("octets", "Octets received", CollectorCounts::octets));
    counters.add(total("records", "Records decoded", CollectorCounts::records));
    counters.add(
        total("optionsRecords", "Options records among them", CollectorCounts::optionsRecords));
    counters.add(total("definitions", "Definitions received", CollectorCounts::definitions));
    counters.add(total("withdrawals", "Withdrawals received", CollectorCounts::withdrawals));
    counters.add(level("openSessions", "Exporters now known", CollectorCounts::sessions));
    for (Anomaly anomaly : Anomaly.values()) {
      // Records that come late are taken off those missing.
      boolean canFall = anomaly == Anomaly.MISSING_RECORD;
      counters.add(
          new Counter<>(
              name(anomaly), anomaly.description(), canFall, counts -> counts.count(anomaly)));
    }
    return counters;
  }

  static List<Counter<Outlet>> destination() {
    return List.of(
        total("records", "Records sent", outlet -> outlet.counts().records()),
        total("messages", "Messages sent", outlet -> outlet.counts().messages()),
        total("octets", "Octets sent", outlet -> outlet.counts().octets()),
        total(
            "plainOctets",
            "Octets of the same in plain form",
            outlet -> outlet.counts().plainOctets()),
        total(
            "savedByNarrowing",
            "Octets saved by narrower integers",
            outlet -> outlet.counts().savedByNarrowing()),
        level(
            "savedByCommonProperties",
            "Octets saved by common properties",
            outlet -> outlet.counts().savedByCommonProperties()),
        total("templates", "Templates sent", outlet -> outlet.counts().templates()),
        total("definitions", "Values defined", outlet -> outlet.counts().folding().definitions()),
        total(
            "repeatedDefinitions",
            "Further copies of definitions",
            outlet -> outlet.counts().folding().repeatedDefinitions()),
        total("withdrawals", "Ids withdrawn", outlet -> outlet.counts().folding().withdrawals()),
        level("idsInUse", "Ids now defined", outlet -> outlet.counts().folding().idsInUse()),
        level("maxIds", "Ids that may be defined", Outlet::maxIds),
        total("sessions", "Connections made, or files begun", Outlet::sessions),
        level(
            "connected", "Whether the destination is open", outlet -> outlet.isConnected() ? 1 : 0),
        total(
            "oversizedMessages",
            "Messages longer than the MTU",
            outlet -> outlet.counts().oversizedMessages()),
        total(
            "unsendableRecords",
            "Records too long for any message",
            outlet -> outlet.counts().unsendableRecords()),
        total("droppedRecords", "Records dropped for want of room", Outlet::droppedRecords),
        level("queuedOctets", "Memory taken by records that wait", Outlet::queuedOctets),
        level("spooledOctets", "Octets in the spool", Outlet::spooledOctets));
  }

  static List<Counter<ExportCounts>> results() {
    return List.of(
        total("records", "Records written", ExportCounts::records),
        total("octets", "Octets written", ExportCounts::octets));
  }

  private static Counter<MeterCounts> skipped(String name, Verdict verdict) {
    return total(
        name, "Frames skipped: " + verdict.description(), counts -> counts.frames(verdict));
  }

  static <T> Counter<T> total(String name, String help, ToLongFunction<T> reading) {
    return new Counter<>(name, help, false, reading);
  }

  static <T> Counter<T> level(String name, String help, ToLongFunction<T> reading) {
    return new Counter<>(name, help, true, reading);
  }

  private static String name(Anomaly anomaly) {
    return switch (anomaly) {
      case MALFORMED_MESSAGE -> "malformedMessages";
      case DUPLICATE_MESSAGE -> "duplicateMessages";
      case REFUSED_SENDER -> "refusedSenders";
      case MISSING_RECORD -> "missingRecords";
      case EXPORTER_RESTART -> "exporterRestarts";
      case NO_TEMPLATE -> "setsWithoutTemplate";
      case UNKNOWN_TEMPLATE_WITHDRAWAL -> "unknownTemplateWithdrawals";
      case CHANGED_TEMPLATE -> "changedTemplates";
      case UNDEFINED_ID -> "recordsWithUndefinedId";
      case WITHDRAWN_ID -> "recordsWithWithdrawnId";
      case EXPIRED_ID -> "recordsWithExpiredId";
      case CIRCULAR_ID -> "recordsWithCircularId";
      case OVERSIZED_RECORD -> "oversizedRecords";
      case ID_IN_LIST -> "listsWithIds";
      case CIRCULAR_DEFINITION -> "circularDefinitions";
      case CHANGED_DEFINITION -> "changedDefinitions";
      case EXPIRED_DEFINITION -> "expiredDefinitions";
      case UNKNOWN_WITHDRAWAL -> "unknownWithdrawals";
      case OVER_LIMIT -> "refusedAtLimit";
    };
  }
}
