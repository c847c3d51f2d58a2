package dev.flowfold.exporter;

import dev.flowfold.fold.FoldCounts;

/** What any number of sessions to one destination have sent. One thread writes it. */
public final class ExportCounts {
  private final FoldCounts folding = new FoldCounts();
  long messages;
  long octets;
  long records;
  long optionsRecords;
  long templates;
  long oversizedMessages;
  long unsendableRecords;
  long plainOctets;

  /** The counts of records that went out as something other than IPFIX, a message each. */
  public static ExportCounts ofText(long records, long octets) {
    ExportCounts counts = new ExportCounts();
    counts.records = records;
    counts.messages = records;
    counts.octets = octets;
    counts.plainOctets = octets;
    return counts;
  }

  /** Adds the counts of a session that is over. */
  public void add(ExportCounts other) {
    folding.add(other.folding);
    messages += other.messages;
    octets += other.octets;
    records += other.records;
    optionsRecords += other.optionsRecords;
    templates += other.templates;
    oversizedMessages += other.oversizedMessages;
    unsendableRecords += other.unsendableRecords;
    plainOctets += other.plainOctets;
  }

  public FoldCounts folding() {
    return folding;
  }

  public long messages() {
    return messages;
  }

  public long octets() {
    return octets;
  }

  /** Data Records and options records; not definitions or withdrawals. */
  public long records() {
    return records;
  }

  public long optionsRecords() {
    return optionsRecords;
  }

  public long templates() {
    return templates;
  }

  /** Messages longer than the transport likes, because one record or template was. */
  public long oversizedMessages() {
    return oversizedMessages;
  }

  /** Records dropped because no message of the transport could hold them or their template. */
  public long unsendableRecords() {
    return unsendableRecords;
  }

  /** The octets that the same records take in plain form, all overhead included. */
  public long plainOctets() {
    return plainOctets;
  }

  public long savedByNarrowing() {
    return folding.narrowingOctets();
  }

  /** All the rest of the saving, after the cost of definitions, templates and sets. */
  public long savedByCommonProperties() {
    return plainOctets - octets - savedByNarrowing();
  }
}
