package dev.flowfold.transport;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An address to listen on.
 *
 * @param lifetime how long what arrives by UDP stays in force
 */
public record Port(Endpoint.Network endpoint, @Nullable TlsFiles tls, Duration lifetime) {
  /** Throws if its files will not do. */
  public void check() throws IOException {
    if (tls != null) {
      Tls.server(tls);
    }
  }
}
