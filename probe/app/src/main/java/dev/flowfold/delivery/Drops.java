package dev.flowfold.delivery;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import org.jspecify.annotations.Nullable;

/**
 * What a destination never got, counted as RFC 7011 section 4.3 reports it. Any thread calls it.
 */
final class Drops {
  private static final int OCTET_DELTA_COUNT = 1;
  private static final int PACKET_DELTA_COUNT = 2;

  private long records;
  private long packets;
  private long octets;
  private long firstMillis;
  private long lastMillis;
  private long reportedRecords;

  synchronized long records() {
    return records;
  }

  /** Returns whether these are the first drops since the last report. */
  synchronized boolean add(Batch batch) {
    boolean news = records == reportedRecords;
    lastMillis = System.currentTimeMillis();
    firstMillis = records == 0 ? lastMillis : firstMillis;
    records += batch.count();
    Template template = batch.template();
    if (template.has(Iana.IP_TOTAL_LENGTH) && !template.has(PACKET_DELTA_COUNT)) {
      packets += batch.count();
      octets += sum(batch, Iana.IP_TOTAL_LENGTH);
    } else {
      packets += sum(batch, PACKET_DELTA_COUNT);
      octets += sum(batch, OCTET_DELTA_COUNT);
    }
    return news;
  }

  /**
   * The Exporting Process Reliability Statistics, or null if they have not changed and need not be
   * given.
   */
  synchronized @Nullable Batch takeReport(boolean always) {
    if (records == reportedRecords && !always) {
      return null;
    }
    reportedRecords = records;
    Template template =
        Template.options(
            1,
            "exportingProcessId",
            "notSentFlowTotalCount",
            "notSentPacketTotalCount",
            "notSentOctetTotalCount",
            "observationTimeMilliseconds",
            "observationTimeMilliseconds");
    Batch report = new Batch(Series.of(Origin.METER, 0, template));
    report.exportTimeSeconds(System.currentTimeMillis() / 1000);
    report.addNumbers(
        ProcessHandle.current().pid(), records, packets, octets, firstMillis, lastMillis);
    return report;
  }

  private static long sum(Batch batch, int element) {
    int index = batch.template().indexOf(element);
    long sum = 0;
    for (int at = 0; index >= 0 && at < batch.length(); at = batch.next(at)) {
      sum += batch.template().unsigned(batch.data(), at, index);
    }
    return sum;
  }
}
