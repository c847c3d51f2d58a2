package dev.flowfold.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.flowfold.delivery.Outlet;
import dev.flowfold.file.Reasons;
import dev.flowfold.render.Escapes;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Serves the counters to Prometheus at {@code /metrics}, and a health check at {@code /health}. */
public final class MetricsServer implements AutoCloseable {
  private static final Set<String> HEALTH_PATHS = Set.of("/", "/health", "/healthz");

  private final Stages stages;
  private final HTTPServer server;

  public MetricsServer(InetSocketAddress address, Stages stages) throws IOException {
    this.stages = stages;
    // Without these, a client that never finishes its request would keep a thread for ever.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "30");
    PrometheusRegistry registry = new PrometheusRegistry();
    registry.register((MultiCollector) this::snapshots);
    try {
      server =
          HTTPServer.builder()
              .inetAddress(address.getAddress())
              .port(address.getPort())
              .registry(registry)
              .defaultHandler(this::health)
              .buildAndStart();
    } catch (IOException e) {
      throw Reasons.cannot(
          "serve --metrics on", address.getHostString() + ":" + address.getPort(), e);
    }
  }

  public int port() {
    return server.getPort();
  }

  @Override
  public void close() {
    server.close();
  }

  /** Healthy means at work. A collector that is away is shown, but is what the queue is for. */
  private void health(HttpExchange exchange) throws IOException {
    boolean found = HEALTH_PATHS.contains(exchange.getRequestURI().getPath());
    boolean failed = stages.destinations.stream().anyMatch(Outlet::hasFailed);
    StringBuilder text =
        new StringBuilder(
            !found ? "not found; try /metrics or /health\n" : failed ? "failing\n" : "ok\n");
    if (found) {
      stages.interfaces.forEach(
          watch -> text.append(line(watch.name(), watch.isUp() ? "up" : "down")));
      stages.destinations.forEach(
          outlet ->
              text.append(
                  line(
                      outlet.name(),
                      outlet.hasFailed()
                          ? "failed"
                          : outlet.isConnected() ? "connected" : "away")));
    }
    byte[] body = text.toString().getBytes(UTF_8);
    try (exchange) {
      exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
      exchange.sendResponseHeaders(!found ? 404 : failed ? 503 : 200, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private static String line(String name, String state) {
    return Escapes.forTerminal(name) + ": " + state + "\n";
  }

  private MetricSnapshots snapshots() {
    List<MetricSnapshot> all = new ArrayList<>();
    stages.groups().forEach(group -> add(group, all));
    return new MetricSnapshots(all);
  }

  private static <T> Map<Labels, T> labelled(Group<T> group) {
    Function<T, String> name = group.name();
    if (name == null) {
      return Map.of(Labels.EMPTY, group.members().get(0));
    }
    Map<Labels, T> byLabel = new LinkedHashMap<>();
    for (T stage : group.members()) {
      String value = Escapes.forTerminal(name.apply(stage));
      while (byLabel.putIfAbsent(Labels.of(group.stage(), value), stage) != null) {
        value += "+";
      }
    }
    return byLabel;
  }

  private static <T> void add(Group<T> group, List<MetricSnapshot> all) {
    Map<Labels, T> sources = labelled(group);
    for (Catalogue.Counter<T> counter :
        sources.isEmpty() ? List.<Catalogue.Counter<T>>of() : group.counters()) {
      // Prometheus wants times in seconds.
      double unit = counter.name().endsWith("Nanoseconds") ? 1e9 : 1;
      String name =
          ("flowfold_" + group.stage() + "_" + counter.name().replace("Nanoseconds", "Seconds"))
              .replaceAll("([A-Z])", "_$1")
              .toLowerCase(Locale.ROOT);
      CounterSnapshot.Builder total = CounterSnapshot.builder().name(name).help(counter.help());
      GaugeSnapshot.Builder level = GaugeSnapshot.builder().name(name).help(counter.help());
      sources.forEach(
          (labels, source) -> {
            double value = (double) counter.reading().applyAsLong(source) / unit;
            if (counter.canFall()) {
              level.dataPoint(
                  GaugeSnapshot.GaugeDataPointSnapshot.builder()
                      .labels(labels)
                      .value(value)
                      .build());
            } else {
              total.dataPoint(
                  CounterSnapshot.CounterDataPointSnapshot.builder()
                      .labels(labels)
                      .value(value)
                      .build());
            }
          });
      all.add(counter.canFall() ? level.build() : total.build());
    }
  }
}
