package dev.flowfold.cli;

import dev.flowfold.fold.IdRules;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.TlsFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that both ends of a network session have. */
final class SessionFlags {
  private static final Duration DEFAULT_REFRESH = Duration.ofMinutes(10);
  private static final Duration SHORTEST_REFRESH = Duration.ofMillis(100);
  private static final int REFRESHES_A_LIFETIME = 3;

  @Option(
      order = 60,
      names = "--refresh",
      paramLabel = "TIME",
      description = "UDP: how often templates and definitions are refreshed (10m).")
  @Nullable Duration refresh;

  @Option(
      order = 61,
      names = "--id-lifetime",
      paramLabel = "TIME",
      description = "UDP: how long a definition lasts, at both ends (three refreshes).")
  @Nullable Duration lifetime;

  @Option(
      order = 62,
      names = "--tls-cert",
      paramLabel = "PEM",
      description = "TLS: this end's certificate chain.")
  @Nullable Path certificate;

  @Option(
      order = 63,
      names = "--tls-key",
      paramLabel = "PEM",
      description = "TLS: this end's private key.")
  @Nullable Path key;

  @Option(
      order = 64,
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "TLS: who signs the other end's certificate.")
  @Nullable Path authority;

  @Option(
      order = 73,
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Kafka: client settings, such as for TLS and SASL, as Java properties.")
  @Nullable Path kafkaSettings;

  IdRules.Lossy lossy() {
    Duration period = refresh == null ? DEFAULT_REFRESH : refresh;
    if (refresh == null && lifetime != null) {
      Quantities.atLeast(
          "--id-lifetime", lifetime, SHORTEST_REFRESH.multipliedBy(REFRESHES_A_LIFETIME));
      period = Collections.min(List.of(period, lifetime.dividedBy(REFRESHES_A_LIFETIME)));
    }
    Duration least =
        Quantities.atLeast("--refresh", period, SHORTEST_REFRESH)
            .multipliedBy(REFRESHES_A_LIFETIME);
    // RFC 5473 section 6.1.
    return new IdRules.Lossy(
        period, lifetime == null ? least : Quantities.atLeast("--id-lifetime", lifetime, least));
  }

  /** Someone who gives certificates does not mean to send in the clear. */
  void checkTlsIsUsed(List<Endpoint> endpoints) {
    boolean given = certificate != null || key != null || authority != null;
    if (given
        && endpoints.stream()
            .noneMatch(
                each ->
                    each instanceof Endpoint.Network network
                        && network.scheme() == Endpoint.Scheme.TLS)) {
      throw new UsageException(
          "certificates are given, but no address is TLS; write tls:// in place of tcp://");
    }
  }

  /** The files for TLS, which authenticates both ends; null for another transport. */
  @Nullable TlsFiles tlsFor(Endpoint.Network endpoint) {
    if (endpoint.scheme() != Endpoint.Scheme.TLS) {
      return null;
    }
    if (certificate == null || key == null || authority == null) {
      throw new UsageException(
          endpoint + " authenticates both ends; give --tls-cert, --tls-key and --tls-ca");
    }
    return new TlsFiles(certificate, key, authority);
  }
}
