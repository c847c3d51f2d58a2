package dev.flowfold.telemetry;

import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.ipfix.Times;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.WhenFull;
import dev.flowfold.select.MacroFlow;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The part of the {@link Catalogue} that is flow selection's and aggregation's. */
final class SelectionCatalogue {
  private SelectionCatalogue() {}

  static List<Catalogue.Counter<MeterCounts>> cache(WhenFull rule) {
    List<Catalogue.Counter<MeterCounts>> counters =
        new ArrayList<>(
            List.of(
                Catalogue.total(
                    "ignoredPackets",
                    "Packets that got no flow",
                    counts -> counts.unadmitted().packets()),
                Catalogue.total(
                    "ignoredOctets", "Their octets", counts -> counts.unadmitted().octets()),
                time(
                    "firstIgnoredPacket",
                    "The first of them",
                    MeterCounts::unadmitted,
                    MacroFlow::firstPacketMillis),
                time(
                    "lastIgnoredPacket",
                    "The last of them",
                    MeterCounts::unadmitted,
                    MacroFlow::lastPacketMillis),
                Catalogue.level(
                    "protectedOctets",
                    "The size from which a flow is not discarded",
                    counts -> rule.protectedOctets()),
                Catalogue.level(
                    "protectedPackets", "The same in packets", counts -> rule.protectedPackets()),
                Catalogue.level(
                    "inactivityNanoseconds",
                    "How long a flow is idle before it may be discarded",
                    counts -> rule.idle().toNanos())));
    addLeftOut("discarded", MeterCounts::discarded, counters);
    addSizes("held", true, MeterCounts::held, counters);
    return counters;
  }

  static List<Catalogue.Counter<Stages.Selector>> selector() {
    List<Catalogue.Counter<Stages.Selector>> counters = new ArrayList<>();
    addSizes("observed", false, selector -> selector.counts().observed(), counters);
    addSizes("selected", false, selector -> selector.counts().passed(), counters);
    addLeftOut("dropped", selector -> selector.counts().dropped(), counters);
    addSizes("held", true, selector -> selector.counts().held(), counters);
    return counters;
  }

  static List<Catalogue.Counter<Aggregator>> aggregator() {
    List<Catalogue.Counter<Aggregator>> counters =
        new ArrayList<>(
            List.of(
                Catalogue.total("records", "Aggregated records made", Aggregator::records),
                Catalogue.level("openKeys", "Keys in open intervals", Aggregator::openKeys),
                Catalogue.total(
                    "earlyRecords",
                    "Records that went out early at the limit on keys",
                    Aggregator::earlyKeys),
                Catalogue.total(
                    "keptFlows", "Flows that passed unaggregated", Aggregator::keptFlows),
                Catalogue.total(
                    "lateFlows",
                    "Flows that came after their interval had gone out",
                    Aggregator::lateFlows),
                Catalogue.total(
                    "weightedFlows",
                    "Flows scaled up by their sampling probability",
                    Aggregator::weightedFlows),
                Catalogue.total(
                    "overlongFlows",
                    "Flows that span too many intervals",
                    Aggregator::overlongFlows),
                Catalogue.total(
                    "estimates",
                    "Distinct counts that are estimates",
                    Aggregator::estimatedCounts)));
    addSizes("observed", false, aggregator -> aggregator.counts().observed(), counters);
    addSizes("held", true, aggregator -> aggregator.counts().held(), counters);
    return counters;
  }

  private static <T> void addSizes(
      String word,
      boolean canFall,
      Function<T, MacroFlow> flow,
      List<Catalogue.Counter<T>> counters) {
    counters.add(
        new Catalogue.Counter<>(
            word + "Flows", "Flows " + word, canFall, stage -> flow.apply(stage).flows()));
    counters.add(
        new Catalogue.Counter<>(
            word + "Packets",
            "Packets in flows " + word,
            canFall,
            stage -> flow.apply(stage).packets()));
    counters.add(
        new Catalogue.Counter<>(
            word + "Octets",
            "Octets in flows " + word,
            canFall,
            stage -> flow.apply(stage).octets()));
  }

  private static <T> void addLeftOut(
      String word, Function<T, MacroFlow> flow, List<Catalogue.Counter<T>> counters) {
    String title = Character.toUpperCase(word.charAt(0)) + word.substring(1);
    addSizes(word, false, flow, counters);
    counters.add(
        time(
            "first" + title + "Packet",
            "The first packet in flows " + word,
            flow,
            MacroFlow::firstPacketMillis));
    counters.add(
        time(
            "last" + title + "Packet",
            "The last packet in flows " + word,
            flow,
            MacroFlow::lastPacketMillis));
    counters.add(
        time(
            "first" + title, "When the first flow was " + word, flow, MacroFlow::firstEventMillis));
    counters.add(
        time("last" + title, "When the last flow was " + word, flow, MacroFlow::lastEventMillis));
  }

  private static <T> Catalogue.Counter<T> time(
      String name, String help, Function<T, MacroFlow> flow, ToLongFunction<MacroFlow> millis) {
    return Catalogue.level(
        name + "Nanoseconds",
        help + ", since 1970",
        stage -> Times.NANOS_PER_MILLI * millis.applyAsLong(flow.apply(stage)));
  }
}
