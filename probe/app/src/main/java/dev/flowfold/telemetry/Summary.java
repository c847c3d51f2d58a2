package dev.flowfold.telemetry;

import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.capture.Watch;
import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.Direction;
import dev.flowfold.delay.Fate;
import dev.flowfold.delay.Leg;
import dev.flowfold.delay.Period;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.ipfix.Times;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.packet.Verdict;
import dev.flowfold.render.Figures;
import dev.flowfold.select.MacroFlow;
import dev.flowfold.select.StageCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The closing summary. What did not happen is not mentioned. */
final class Summary {
  private static final int MOST_EXPORTERS = 10;

  private final List<String> lines = new ArrayList<>();

  private Summary() {}

  static List<String> of(Stages stages) {
    Summary summary = new Summary();
    if (!stages.meters.isEmpty()) {
      summary.meter(stages.meterTotals());
    }
    for (Watch watch : stages.interfaces) {
      summary.note("frames dropped by the kernel on " + watch.name(), watch.drops());
    }
    stages.collectors.forEach(summary::collector);
    stages.selectors.forEach(summary::selector);
    Aggregator aggregator = stages.aggregator;
    if (aggregator != null) {
      summary.aggregator(aggregator);
    }
    Correlator correlator = stages.correlator;
    if (correlator != null) {
      correlator.legs().forEach(summary::leg);
    }
    Stages.Results results = stages.results;
    if (results != null) {
      summary.lines.add(
          "This worker wrote "
              + Figures.counted(results.counts().records(), "record")
              + " to "
              + results.name()
              + ".");
    }
    for (Outlet outlet : stages.destinations) {
      summary.destination(outlet);
    }
    return summary.lines;
  }

  /** Such as "40.0% less than the 1,000 of the plain form (…)". */
  private static String savings(ExportCounts counts) {
    long saved = counts.plainOctets() - counts.octets();
    return Figures.percent(Math.abs(saved), counts.plainOctets())
        + (saved < 0 ? " more" : " less")
        + " than the plain form's "
        + Figures.grouped(counts.plainOctets())
        + " (narrower integers saved "
        + Figures.grouped(counts.savedByNarrowing())
        + ", common properties "
        + Figures.grouped(counts.savedByCommonProperties())
        + ")";
  }

  private void meter(MeterCounts counts) {
    lines.add(
        "Read "
            + Figures.counted(counts.frames(), "frame")
            + " and metered "
            + Figures.counted(counts.packets(), "packet")
            + " of "
            + Figures.counted(counts.octets(), "octet")
            + " into "
            + Figures.counted(counts.records(), "record")
            + ".");
    note("frames left out by --filter", counts.filteredFrames());
    note("packets left out by --select", counts.unselectedPackets());
    note("later fragments of tunnels, counted with their first", counts.tunnelFragments());
    for (Verdict verdict : Verdict.values()) {
      if (verdict != Verdict.IP) {
        note("frames skipped, " + verdict.description(), counts.frames(verdict));
      }
    }
    note(
        "flows exported early because the cache was full (see --max-flows)", counts.evictedFlows());
    note("packets that got no flow", counts.unadmitted());
    note("discarded from the cache", counts.discarded());
    note("fragments metered without ports, their first never seen", counts.unmatchedFragments());
    note("packets captured too short for the whole digest", counts.shortDigests());
  }

  private void collector(CollectorCounts counts) {
    long options = counts.optionsRecords();
    lines.add(
        "Read "
            + Figures.counted(counts.records(), "record")
            + (options == 0 ? "" : " (" + Figures.grouped(options) + " of them options records)")
            + " from "
            + Figures.counted(counts.messages(), "message")
            + " of "
            + Figures.counted(counts.octets(), "octet")
            + (counts.definitions() == 0
                ? ""
                : ", with " + Figures.counted(counts.definitions(), "definition"))
            + ".");
    for (Anomaly anomaly : Anomaly.values()) {
      note(anomaly.description(), counts.count(anomaly));
      if (anomaly == Anomaly.MISSING_RECORD && counts.missingByExporter().size() > 1) {
        counts.missingByExporter().entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(MOST_EXPORTERS)
            .forEach(exporter -> note("  from " + exporter.getKey(), exporter.getValue()));
      }
    }
  }

  private void selector(Stages.Selector selector) {
    StageCounts counts = selector.counts();
    lines.add(
        "Selected "
            + Figures.grouped(counts.passed().flows())
            + " of "
            + Figures.counted(counts.observed().flows(), "flow")
            + " by "
            + selector.name()
            + ".");
    note("left out", counts.dropped());
  }

  private void aggregator(Aggregator aggregator) {
    lines.add(
        "Aggregated "
            + Figures.counted(
                aggregator.counts().observed().flows() - aggregator.keptFlows(), "flow")
            + " into "
            + Figures.counted(aggregator.records(), "record")
            + ".");
    note("flows that passed unaggregated", aggregator.keptFlows());
    note(
        "flows that came late, and are in further records for their intervals",
        aggregator.lateFlows());
    note("sampled flows scaled up by their samplingProbability", aggregator.weightedFlows());
    note(
        "records that went out early, and may share a key (see --max-keys)",
        aggregator.earlyKeys());
    note("flows that span too many intervals, counted in one", aggregator.overlongFlows());
    note(
        "distinct counts that are estimates, with a standard error of 1.2%",
        aggregator.estimatedCounts());
  }

  private void note(String what, MacroFlow flow) {
    if (flow.flows() + flow.packets() != 0) {
      lines.add(
          "  "
              + what
              + ": "
              + (flow.flows() == 0 ? "" : Figures.counted(flow.flows(), "flow") + ", ")
              + Figures.counted(flow.packets(), "packet")
              + ", "
              + Figures.counted(flow.octets(), "octet")
              + ", from "
              + Figures.time(flow.firstPacketMillis() * Times.NANOS_PER_MILLI)
              + " to "
              + Figures.time(flow.lastPacketMillis() * Times.NANOS_PER_MILLI));
    }
  }

  private void leg(Leg leg) {
    Period whole = leg.ledger().whole();
    lines.add(
        "Paired "
            + Figures.counted(whole.count(Fate.PAIRED), "packet")
            + " between "
            + leg.from(Direction.ONWARD).letter()
            + " and "
            + leg.to(Direction.ONWARD).letter()
            + ".");
    for (Fate fate : Fate.values()) {
      note("packets " + fate.description(), fate == Fate.PAIRED ? 0 : whole.count(fate));
    }
    note("packets that left the window early for want of memory", leg.crowdedOut());
  }

  private void destination(Outlet outlet) {
    ExportCounts counts = outlet.counts();
    lines.add(
        "Wrote "
            + Figures.counted(counts.records(), "record")
            + " to "
            + outlet.name()
            + " in "
            + Figures.counted(counts.octets(), "octet")
            + (outlet.folds() && counts.records() > 0 ? ", " + savings(counts) : "")
            + ".");
    note("connections made, or files written", outlet.sessions() > 1 ? outlet.sessions() : 0);
    note("records dropped because the destination did not take them", outlet.droppedRecords());
    note("octets left in the spool for the next run", outlet.spooledOctets());
    note("records dropped because no message can hold them", counts.unsendableRecords());
    note(
        "messages longer than --mtu, for a record or template that is", counts.oversizedMessages());
  }

  private void note(String what, long count) {
    if (count != 0) {
      lines.add("  " + what + ": " + Figures.grouped(count));
    }
  }
}
