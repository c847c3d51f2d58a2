package dev.flowfold.cli;

import dev.flowfold.delay.Correlator;
import dev.flowfold.delay.DelayOptions;
import dev.flowfold.delay.DelayRecords;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.RecordKind;
import dev.flowfold.meter.RecordSpec;
import dev.flowfold.meter.SectionMeter;
import dev.flowfold.notation.Quantity;
import dev.flowfold.render.Format;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.SharedJob;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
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
          "In the order of the path: a capture, an IPFIX file of packet reports, an address to"
              + " listen on, or a Kafka topic.")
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
  @Mixin TopicFlags topicFlags = new TopicFlags();
  @Mixin OutputFlags outputFlags = new OutputFlags();
  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    List<Address> addresses = points.stream().map(Address::parseSource).toList();
    List<Endpoint> ends = addresses.stream().map(Address::endpoint).toList();
    List<Correlator.Source> sources = sources(ends);
    Pace pace = Pace.of(ends, topicFlags.untilEnd);
    DelayOptions options =
        new DelayOptions(
            Quantities.atLeast("--window", window, Duration.ofNanos(1000)),
            Quantities.atLeast("--lateness", lateness, Duration.ofSeconds(2)),
            interval != null
                ? Quantities.atLeast("--interval", interval, Duration.ofMillis(1))
                : pace.isLive() ? LIVE_INTERVAL : Duration.ZERO,
            correctsClocks,
            report != null);
    MeterOptions metering =
        packetFlags.options(
            RecordSpec.of(RecordKind.PACKETS, List.of(), List.of(), false),
            1,
            CacheOptions.USUAL,
            0,
            false);
    List<Endpoint.Topic> topics = topicFlags.among(ends);
    if (topicFlags.group != null) {
      if (!Worker.suits(ends, topicFlags, outputs)
          || interval != null
          || perPacket
          || report != null
          || correctsClocks) {
        throw new UsageException(
            "workers that share a --group turn topics into one -o topic of pairs, and nothing else;"
                + " leave out --group, or the rest");
      }
      new Worker(run, topics, topicFlags, outputs, outputFlags, serviceFlags)
          .work(
              new SharedJob.Pairing(sources, options),
              sink -> new SectionMeter(() -> new Meter(metering, sink, new MeterCounts()), sink),
              UnaryOperator.identity());
      return;
    }
    DelayOutputs findings = outputs(run, ends, pace);
    run.checkPaths(
        ends.stream().filter(Endpoint.File.class::isInstance).map(Endpoint::toString).toList(),
        findings.paths());
    List<Consumer<PointFeed>> feeds = new ArrayList<>();
    for (Address address : addresses) {
      feeds.add(feed(address));
    }
    Correlation correlation = new Correlation(run, sources, feeds, metering, options);
    serviceFlags.run(run, findings, () -> correlation.run(findings, pace));
  }

  private Consumer<PointFeed> feed(Address address) throws IOException {
    if (address.endpoint() instanceof Endpoint.Topic topic) {
      Kafka kafka = Kafka.load();
      Path settings = address.over(outputFlags.session, SessionFlags::new).kafkaSettings;
      return feed -> feed.subscribe(kafka, topic, settings, topicFlags.reading());
    }
    Port port = address.port(outputFlags.session);
    if (port == null) {
      return PointFeed::readFile;
    }
    port.check();
    Admittance admittance = listenFlags.admittance();
    return feed -> feed.listen(port, admittance);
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
              Pace.of(List.of(end), topicFlags.untilEnd).isLive(),
              UsageException.checking("--offset", () -> Quantity.signedDuration(offset))));
    }
    return sources;
  }

  private DelayOutputs outputs(Invocation run, List<Endpoint> sources, Pace pace) {
    DelayOutputs findings = new DelayOutputs(run, sources.size() > 2, pace.isLive(), report);
    List<Endpoint> ends = new ArrayList<>(sources);
    if (!outputs.isEmpty()) {
      Destinations destinations = new Destinations(run, outputs, outputFlags, pace, null, false);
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
      findings.add(DelayRecords.Kind.PACKETS, 1, new Printout(run, format, "-"));
    } else if (!findings.paths().contains("-") && !"-".equals(stats)) {
      findings.printSummaries(format, (int) Quantities.within("--top", top, 0, MOST_FLOWS));
    }
    return findings;
  }
}
