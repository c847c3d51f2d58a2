package dev.flowfold.cli;

import dev.flowfold.telemetry.MetricsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that can run for long. */
final class ServiceFlags {
  static final String CONFIG = "--config";
  static final String CHECK = "--check";

  @Option(
      order = 80,
      names = CONFIG,
      paramLabel = "FILE",
      description =
          "Read options from FILE, one 'name = value' a line; the command line overrides it.")
  @Nullable Path config;

  @Option(
      order = 81,
      names = CHECK,
      description = "Validate, print the effective settings, and do nothing.")
  boolean check;

  @Option(
      order = 82,
      names = "--metrics",
      paramLabel = "[HOST:]PORT",
      description =
          "Serve Prometheus metrics and a health check, on loopback unless HOST is given.")
  @Nullable String metrics;

  /** Something to do once the command line has proved sound. */
  interface Work {
    void run() throws IOException;
  }

  /** Does the work while serving metrics; or, with {@code --check}, only checks the target. */
  void run(Invocation run, Lifecycle target, Work work) throws IOException {
    InetSocketAddress address = metrics == null ? null : address(metrics);
    if (check) {
      run.checkOnly();
      target.check();
      return;
    }
    try (MetricsServer server = address == null ? null : new MetricsServer(address, run.stages())) {
      if (server != null && address != null) {
        String host = address.getHostString();
        run.say(
            "Metrics at http://"
                + (host.contains(":") ? "[" + host + "]" : host)
                + ":"
                + server.port()
                + "/metrics");
      }
      try {
        work.run();
      } finally {
        target.close();
      }
    }
  }

  private static InetSocketAddress address(String text) {
    Matcher parts = Pattern.compile("(?:(?:\\[(.+)]|([^:]*)):)?(\\d{1,5})").matcher(text.strip());
    if (!parts.matches() || Integer.parseInt(parts.group(3)) > 0xFFFF) {
      throw new UsageException(
          "--metrics '" + text + "' is not [HOST:]PORT; write 9473 or 0.0.0.0:9473");
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    InetSocketAddress address =
        new InetSocketAddress(
            host == null || host.isEmpty() ? "127.0.0.1" : host, Integer.parseInt(parts.group(3)));
    if (address.isUnresolved()) {
      throw new UsageException(
          "--metrics names " + host + ", which cannot be found; give an address of this machine");
    }
    return address;
  }
}
