package dev.flowfold.ipfix;

/** A message cannot be interpreted (RFC 7011 section 9.1), or breaks its session's rules. */
public final class MalformedMessageException extends Exception {
  private final int offset;

  public MalformedMessageException(int offset, String reason) {
    super(reason, null, false, false);
    this.offset = offset;
  }

  /** Where in the message the fault lies. */
  public int offset() {
    return offset;
  }
}
