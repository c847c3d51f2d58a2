package dev.flowfold.telemetry;

import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.ipfix.Times;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterOptions;
import java.util.ArrayList;
import java.util.List;

/** The Report Interpretations of RFC 5476 section 6.5. */
public final class Interpretations implements Reporter.Report {
  private final Stages stages;
  private final MeterOptions options;

  public Interpretations(Stages stages, MeterOptions options) {
    this.stages = stages;
    this.options = options;
  }

  /** All come again each time, since the way to the collector may be lossy. */
  @Override
  public List<RecordBuilder> records(long nowMillis, boolean opening) {
    MeterCounts counts = stages.meterTotals();
    List<RecordBuilder> records =
        new ArrayList<>(options.selection().interpretations(options.domain()));
    for (Element time : options.records().times()) {
      // The step of the element or of the capture's clock, in the element's own unit.
      double error = Math.max(1, (double) counts.tickNanos() / Times.unitNanos(time.type()));
      records.add(
          new RecordBuilder()
              .scope("informationElementId", time.id())
              .real("absoluteError", error));
    }
    if (!opening) {
      records.add(options.selection().statistics(counts.passed()));
    }
    return records;
  }
}
