package dev.flowfold.telemetry;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.packet.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** Every counter, under the name that scripts know it by. Names never change. */
final class Catalogue {
  record Counter<T>(String name, ToLongFunction<T> reading) {}

  private Catalogue() {}

  static List<Counter<MeterCounts>> meter() {
    return List.of(
        new Counter<>("frames", MeterCounts::frames),
        new Counter<>("packets", counts -> counts.frames(Verdict.IP)),
        new Counter<>("octets", MeterCounts::octets),
        new Counter<>("framesNotIp", counts -> counts.frames(Verdict.NOT_IP)),
        new Counter<>("framesUnknownLink", counts -> counts.frames(Verdict.UNKNOWN_LINK)),
        new Counter<>("framesTruncated", counts -> counts.frames(Verdict.TRUNCATED)),
        new Counter<>("framesMalformed", counts -> counts.frames(Verdict.MALFORMED)),
        new Counter<>("records", MeterCounts::records),
        new Counter<>("evictedFlows", MeterCounts::evictedFlows),
        new Counter<>("unmatchedFragments", MeterCounts::unmatchedFragments),
        new Counter<>("shortDigests", MeterCounts::shortDigests));
  }

  static List<Counter<CollectorCounts>> collector() {
    List<Counter<CollectorCounts>> counters = new ArrayList<>();
    counters.add(new Counter<>("messages", CollectorCounts::messages));
    counters.add(new Counter<>("octets", CollectorCounts::octets));
    counters.add(new Counter<>("records", CollectorCounts::records));
    counters.add(new Counter<>("optionsRecords", CollectorCounts::optionsRecords));
    counters.add(new Counter<>("definitions", CollectorCounts::definitions));
    counters.add(new Counter<>("withdrawals", CollectorCounts::withdrawals));
    for (Anomaly anomaly : Anomaly.values()) {
      counters.add(new Counter<>(name(anomaly), counts -> counts.count(anomaly)));
    }
    return counters;
  }

  static List<Counter<Outlet>> destination() {
    return List.of(
        new Counter<>("records", outlet -> outlet.counts().records()),
        new Counter<>("messages", outlet -> outlet.counts().messages()),
        new Counter<>("octets", outlet -> outlet.counts().octets()),
        new Counter<>("plainOctets", outlet -> outlet.counts().plainOctets()),
        new Counter<>("savedByNarrowing", outlet -> outlet.counts().savedByNarrowing()),
        new Counter<>(
            "savedByCommonProperties", outlet -> outlet.counts().savedByCommonProperties()),
        new Counter<>("templates", outlet -> outlet.counts().templates()),
        new Counter<>("definitions", outlet -> outlet.counts().folding().definitions()),
        new Counter<>(
            "repeatedDefinitions", outlet -> outlet.counts().folding().repeatedDefinitions()),
        new Counter<>("withdrawals", outlet -> outlet.counts().folding().withdrawals()),
        new Counter<>("idsInUse", outlet -> outlet.counts().folding().idsInUse()),
        new Counter<>("sessions", Outlet::sessions),
        new Counter<>("oversizedMessages", outlet -> outlet.counts().oversizedMessages()),
        new Counter<>("unsendableRecords", outlet -> outlet.counts().unsendableRecords()),
        new Counter<>("droppedRecords", Outlet::droppedRecords),
        new Counter<>("spooledOctets", Outlet::spooledOctets));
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
