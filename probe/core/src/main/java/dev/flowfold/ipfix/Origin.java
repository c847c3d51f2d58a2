package dev.flowfold.ipfix;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where records came from: this probe's own meter, a file, or one Transport Session of a peer. Each
 * instance is a source of its own, whatever its name.
 */
public final class Origin {
  public static final Origin METER = new Origin("meter", null);

  private final String name;
  private final @Nullable InetSocketAddress peer;

  public Origin(String name, @Nullable InetSocketAddress peer) {
    this.name = name;
    this.peer = peer;
  }

  /** The path or address, for people. */
  public String name() {
    return name;
  }

  public @Nullable InetSocketAddress peer() {
    return peer;
  }

  @Override
  public String toString() {
    return name;
  }
}
