package dev.flowfold.telemetry;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.packet.Verdict;

/** The Metering Process Reliability Statistics of RFC 7011 section 4.2. One thread calls it. */
public final class MeterReliability {
  private final Stages stages;
  private final Series series;
  private long ignored;
  private long firstMillis;
  private long lastMillis;

  public MeterReliability(Stages stages, int domain) {
    this.stages = stages;
    Template template =
        Template.options(
            1,
            "observationDomainId",
            "ignoredPacketTotalCount",
            "ignoredOctetTotalCount",
            "observationTimeMilliseconds",
            "observationTimeMilliseconds");
    this.series = Series.of(Origin.METER, domain, template);
  }

  /** Notes whether more packets have been ignored, to know when the first and the last were. */
  public void look(long nowMillis) {
    MeterCounts meter = stages.meterTotals();
    long now =
        stages.kernelDrops() + meter.frames(Verdict.TRUNCATED) + meter.frames(Verdict.MALFORMED);
    if (now > ignored) {
      firstMillis = ignored == 0 ? nowMillis : firstMillis;
      lastMillis = nowMillis;
      ignored = now;
    }
  }

  /** The kernel does not say how long its drops were, so the octets are those of the others. */
  public Batch report(long nowMillis) {
    look(nowMillis);
    Batch report = new Batch(series);
    report.exportTimeSeconds(nowMillis / 1000);
    report.addNumbers(
        series.domain(), ignored, stages.meterTotals().ignoredOctets(), firstMillis, lastMillis);
    return report;
  }
}
