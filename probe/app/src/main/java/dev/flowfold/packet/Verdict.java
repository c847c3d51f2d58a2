package dev.flowfold.packet;

/** What a frame turned out to be. */
public enum Verdict {
  IP("IP"),
  NOT_IP("not IP"),
  UNKNOWN_LINK("of an unsupported link type"),
  TRUNCATED("cut off before the end of the IP header"),
  MALFORMED("with a malformed IP header");

  private final String description;

  Verdict(String description) {
    this.description = description;
  }

  /** Words to follow a count of frames. */
  public String description() {
    return description;
  }
}
