package dev.flowfold.telemetry;

import dev.flowfold.ipfix.OwnElement;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.WhenFull;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.select.MacroFlow;
import dev.flowfold.select.Stage;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Accounts for every packet on the way to one destination: the counters and settings of the flow
 * selection draft's sections 7 and 9. What is observed has been exported, is held, or was left out.
 */
public final class Books implements Reporter.Report {
  private final Stages stages;
  private final @Nullable CacheOptions cache;
  private final List<Stage> way;
  private final int domain;

  /**
   * The way is the stages in their order. Without a cache, what is observed is what enters the
   * first.
   */
  public Books(Stages stages, @Nullable CacheOptions cache, List<Stage> way, int domain) {
    this.stages = stages;
    this.cache = cache;
    this.way = way;
    this.domain = domain;
  }

  @Override
  public List<RecordBuilder> records(long nowMillis, boolean opening) {
    List<RecordBuilder> records = new ArrayList<>();
    if (cache != null && cache.isSelective()) {
      records.add(settings(cache));
    }
    if (!opening) {
      records.add(counters());
    }
    return records;
  }

  private static RecordBuilder settings(CacheOptions cache) {
    WhenFull whenFull = cache.whenFull();
    return new RecordBuilder()
        .scope("selectorId", FlowSelector.FIRST_ID)
        .add("flowSelectorAlgorithm", FlowSelector.STATE_DEPENDENT)
        .add(OwnElement.MAX_FLOWS, cache.maxFlows())
        .add(OwnElement.PROTECTED_OCTETS, whenFull.protectedOctets())
        .add(OwnElement.PROTECTED_PACKETS, whenFull.protectedPackets())
        .add(OwnElement.INACTIVITY, whenFull.idle().toNanos() / 1000)
        .text(
            "selectorName",
            (cache.admission() == null ? "" : cache.admission() + " ") + whenFull.choice());
  }

  private RecordBuilder counters() {
    MeterCounts meter = stages.meterTotals();
    MacroFlow ignored = meter.unadmitted();
    MacroFlow discarded = meter.discarded();
    MacroFlow unselected = new MacroFlow();
    MacroFlow deferred = new MacroFlow();
    for (Stage stage : way) {
      unselected.add(stage.counts().dropped());
      deferred.add(stage.counts().held());
    }
    MacroFlow entered = way.isEmpty() ? new MacroFlow() : way.get(0).counts().observed();
    RecordBuilder record =
        new RecordBuilder()
            .scope("observationDomainId", domain)
            .add(OwnElement.OBSERVED_PACKETS, cache != null ? meter.packets() : entered.packets())
            .add(OwnElement.OBSERVED_OCTETS, cache != null ? meter.octets() : entered.octets())
            .add("notSentFlowTotalCount", discarded.flows() + unselected.flows())
            .add("notSentPacketTotalCount", discarded.packets() + unselected.packets())
            .add("notSentOctetTotalCount", discarded.octets() + unselected.octets());
    if (cache != null) {
      record
          .add("ignoredPacketTotalCount", ignored.packets())
          .add("ignoredOctetTotalCount", ignored.octets())
          .add(OwnElement.FIRST_IGNORED, ignored.firstPacketMillis())
          .add(OwnElement.LAST_IGNORED, ignored.lastPacketMillis());
      add(record, discarded, OwnElement.DISCARDED_FLOWS, OwnElement.LAST_DISCARDING);
      add(record, meter.held(), OwnElement.CACHED_FLOWS, OwnElement.CACHED_OCTETS);
    }
    add(record, unselected, OwnElement.UNSELECTED_FLOWS, OwnElement.LAST_UNSELECTING);
    add(record, deferred, OwnElement.DEFERRED_FLOWS, OwnElement.DEFERRED_OCTETS);
    return record;
  }

  /** The elements of a macro flow are declared in the order of its figures. */
  private static void add(RecordBuilder record, MacroFlow flow, OwnElement first, OwnElement last) {
    long[] figures = {
      flow.flows(),
      flow.packets(),
      flow.octets(),
      flow.firstPacketMillis(),
      flow.lastPacketMillis(),
      flow.firstEventMillis(),
      flow.lastEventMillis()
    };
    int next = 0;
    for (OwnElement element : EnumSet.range(first, last)) {
      record.add(element, figures[next++]);
    }
  }
}
