package dev.flowfold.collector;

/** What a collector drops or finds amiss. Each is counted, and logged the first time. */
public enum Anomaly {
  MALFORMED_MESSAGE("malformed messages skipped"),
  DUPLICATE_MESSAGE("duplicate messages skipped"),
  REFUSED_SENDER("datagrams and connections refused"),
  MISSING_RECORD("records missing by sequence number"),
  EXPORTER_RESTART("exporter restarts"),
  NO_TEMPLATE("data sets dropped for want of a template"),
  UNKNOWN_TEMPLATE_WITHDRAWAL("withdrawals of unknown templates ignored"),
  CHANGED_TEMPLATE("templates replaced without a withdrawal"),
  UNDEFINED_ID("records dropped because their id was never defined"),
  WITHDRAWN_ID("records dropped because their id was withdrawn"),
  EXPIRED_ID("records dropped because their id had expired"),
  CIRCULAR_ID("records dropped because their id is circular"),
  OVERSIZED_RECORD("records dropped because they unfold past the limits"),
  ID_IN_LIST("lists whose ids were left unexpanded"),
  CIRCULAR_DEFINITION("circular definitions"),
  CHANGED_DEFINITION("definitions replaced by different ones"),
  EXPIRED_DEFINITION("definitions expired"),
  UNKNOWN_WITHDRAWAL("withdrawals of unknown ids"),
  OVER_LIMIT("domains, templates and definitions refused at a limit");

  private final String description;

  Anomaly(String description) {
    this.description = description;
  }

  /** Words to follow a count. */
  public String description() {
    return description;
  }
}
