package dev.flowfold.transport;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An address to listen on.
 *
 * @param lifetime how long what arrives by UDP stays in force
 */
public record Port(Endpoint.Network endpoint, @Nullable TlsFiles tls, Duration lifetime) {}
