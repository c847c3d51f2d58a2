package dev.flowfold.cli;

import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.DelayOptions;
import dev.flowfold.delay.DelayRecords;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.RecordKind;
import dev.flowfold.meter.RecordSpec;
import dev.flowfold.notation.Quantity;
import dev.flowfold.render.Format;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Two or more points' packets in; delay and loss out. */
@Command(
    name = "owd",
    customSynopsis = "flowfold owd A B [C...] [OPTIONS]",
    description = {
      "Measure one-way delay and loss between points that saw the same packets.",
      "",
      "  flowfold owd near.pcap far.pcap --report delay.html",
      "  flowfold owd near.ipfix far.ipfix --per-packet --format csv",
      "  flowfold owd tcp://0.0.0.0:5001 tcp://0.0.0.0:5002 --metrics 9473",
      ""
    })
final class OwdCommand extends Job {
  private static final int MOST_POINTS = 16;
  private static final int MOST_FLOWS = 1000;
  private static final Duration LIVE_INTERVAL = Duration.ofSeconds(10);

  @Parameters(
      paramLabel = "POINT",
      arity = "0..*",
      description =
          "In the order of the path: a capture, an IPFIX file of packet reports, or an address to"
              + " listen on.")
  List<String> points = new ArrayList<>();

  @Option(
      order = 1,
      names = "--window",
      paramLabel = "TIME",
      description = "The longest time between two reports of one packet (2s).")
  Duration window = Duration.ofSeconds(2);

  @Option(
      order = 1,
      names = "--lateness",
      paramLabel = "TIME",
      description = "Live: how long to wait for a point that is silent (2m).")
  Duration lateness = Duration.ofMinutes(2);

  @Option(
      order = 1,
      names = "--offset",
      paramLabel = "TIME",
      parameterConsumer = Quantities.Signed.class,
      description = "How far B's clock is ahead of A's, such as -1.5ms; then C's, and so on.")
  List<String> offsets = new ArrayList<>();

  @Option(
      order = 1,
      names = "--correct-clocks",
      description = "Take off the estimated offset and drift, assuming a symmetric path.")
  boolean correctsClocks;

  @Option(
      order = 2,
      names = "--interval",
      paramLabel = "TIME",
      description =
          "Also report each interval (live: 10s). With -o, export summaries, not packets.")
  @Nullable Duration interval;

  @Option(
      order = 2,
      names = "--top",
      paramLabel = "N",
      description = "How many of the busiest flows to print (10).")
  int top = 10;

  @Option(
      order = 2,
      names = "--per-packet",
      description = "Print each packet, in place of the summary.")
  boolean perPacket;

  @Option(
      order = 2,
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), json (one object a line) or csv.")
  Format format = Format.TABLE;

  @Option(
      order = 2,
      names = "--report",
      paramLabel = "FILE",
      description = "Write an HTML page with charts.")
  @Nullable String report;

  @Option(
      order = 3,
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = RelayCommand.DESTINATION)
  List<String> outputs = new ArrayList<>();

  @Mixin PacketFlags packetFlags = new PacketFlags();
  @Mixin ListenFlags listenFlags = new ListenFlags();
  @Mixin OutputFlags outputFlags = new OutputFlags();
  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    List<Address> addresses = points.stream().map(Address::parseSource).toList();
    List<Endpoint> ends = addresses.stream().map(Address::endpoint).toList();
    List<Correlator.Source> sources = sources(ends);
    Pace pace = Pace.of(ends);
    DelayOptions options =
        new DelayOptions(
            Quantities.atLeast("--window", window, Duration.ofNanos(1000)),
            Quantities.atLeast("--lateness", lateness, Duration.ofSeconds(2)),
            interval != null
                ? Quantities.atLeast("--interval", interval, Duration.ofMillis(1))
                : pace.isLive() ? LIVE_INTERVAL : Duration.ZERO,
            correctsClocks,
            report != null);
    DelayOutputs findings = outputs(run, ends, pace);
    run.checkPaths(
        sources.stream().filter(source -> !source.live()).map(Correlator.Source::name).toList(),
        findings.paths());
    List<Consumer<PointFeed>> feeds = new ArrayList<>();
    for (Address address : addresses) {
      Port port = address.port(outputFlags.session);
      Admittance admittance = listenFlags.admittance();
      if (port != null) {
        port.check();
      }
      feeds.add(port == null ? PointFeed::readFile : feed -> feed.listen(port, admittance));
    }
    MeterOptions metering =
        packetFlags.options(
            RecordSpec.of(RecordKind.PACKETS, List.of(), List.of(), false),
            1,
            CacheOptions.USUAL,
            0,
            false);
    Correlation correlation = new Correlation(run, sources, feeds, metering, options);
    serviceFlags.run(run, findings, () -> correlation.run(findings, pace));
  }

  private List<Correlator.Source> sources(List<Endpoint> ends) {
    if (ends.size() < 2 || ends.size() > MOST_POINTS) {
      throw new UsageException(
          "delay is measured between 2 to "
              + MOST_POINTS
              + " points; name a file or an address for each");
    }
    if (!offsets.isEmpty() && offsets.size() != ends.size() - 1) {
      throw new UsageException(
          "--offset has "
              + offsets.size()
              + " values for "
              + ends.size()
              + " points; give one for each but the first");
    }
    List<Correlator.Source> sources = new ArrayList<>();
    for (Endpoint end : ends) {
      String offset =
          sources.isEmpty() || offsets.isEmpty() ? "0" : offsets.get(sources.size() - 1);
      sources.add(
          new Correlator.Source(
              end.toString(),
              !(end instanceof Endpoint.File),
              UsageException.checking("--offset", () -> Quantity.signedDuration(offset))));
    }
    return sources;
  }

  private DelayOutputs outputs(Invocation run, List<Endpoint> sources, Pace pace) {
    DelayOutputs findings = new DelayOutputs(run, sources.size() > 2, pace.isLive(), report);
    List<Endpoint> ends = new ArrayList<>(sources);
    if (!outputs.isEmpty()) {
      Destinations destinations = new Destinations(run, outputs, outputFlags, pace, null);
      if (destinations.branches().stream().anyMatch(branch -> !branch.selectors().isEmpty())) {
        throw new UsageException(
            "owd does not select flows; pipe its records into a relay that does");
      }
      ends.addAll(destinations.endpoints());
      findings.add(
          interval == null ? DelayRecords.Kind.PAIRS : DelayRecords.Kind.FLOWS, 1, destinations);
    }
    outputFlags.session.checkTlsIsUsed(ends);
    if (perPacket) {
      findings.add(DelayRecords.Kind.PACKETS, 1, new Printout(run, format));
    } else if (!findings.paths().contains("-") && !"-".equals(stats)) {
      findings.printSummaries(format, (int) Quantities.within("--top", top, 0, MOST_FLOWS));
    }
    return findings;
  }
}
