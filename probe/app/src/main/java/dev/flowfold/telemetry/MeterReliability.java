package dev.flowfold.telemetry;

import dev.flowfold.ipfix.RecordBuilder;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.packet.Verdict;
import java.util.List;

/** The Metering Process Reliability Statistics of RFC 7011 section 4.2. One thread calls it. */
public final class MeterReliability implements Reporter.Report {
  private final Stages stages;
  private final int domain;
  private long ignored;
  private long firstMillis;
  private long lastMillis;

  public MeterReliability(Stages stages, int domain) {
    this.stages = stages;
    this.domain = domain;
  }

  /** Notes whether more packets have been ignored, to know when the first and the last were. */
  public void look(long nowMillis) {
    MeterCounts meter = stages.meterTotals();
    long now =
        stages.kernelDrops()
            + meter.unadmitted().packets()
            + meter.frames(Verdict.TRUNCATED)
            + meter.frames(Verdict.MALFORMED);
    if (now > ignored) {
      firstMillis = ignored == 0 ? nowMillis : firstMillis;
      lastMillis = nowMillis;
      ignored = now;
    }
  }

  /** The kernel does not say how long its drops were, so the octets are those of the others. */
  @Override
  public List<RecordBuilder> records(long nowMillis, boolean opening) {
    look(nowMillis);
    MeterCounts meter = stages.meterTotals();
    return List.of(
        new RecordBuilder()
            .scope("observationDomainId", domain)
            .add("ignoredPacketTotalCount", ignored)
            .add("ignoredOctetTotalCount", meter.ignoredOctets() + meter.unadmitted().octets())
            .add("observationTimeMilliseconds", firstMillis)
            .add("observationTimeMilliseconds", lastMillis));
  }
}
