package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.capture.Filter;
import dev.flowfold.capture.TapOptions;
import dev.flowfold.delivery.Delivery;
import dev.flowfold.file.Output;
import dev.flowfold.meter.CacheOptions;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterField;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.render.Format;
import dev.flowfold.telemetry.Interpretations;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Packets in; IPFIX or a table out. */
@Command(
    name = "export",
    customSynopsis = "flowfold export (-r CAPTURE... | -i INTERFACE) [-o DESTINATION]... [OPTIONS]",
    description = {
      "Meter packets into flows or packet reports.",
      "",
      "  flowfold export -r web.pcap                       # a table",
      "  flowfold export -r web.pcap -o web.ipfix          # folded IPFIX",
      "  sudo flowfold export -i eth1 --records biflows -o tcp://hq.example",
      "  flowfold export -r web.pcap -o 'udp://127.0.0.1:9995?plain&mtu=1400'",
      ""
    })
final class ExportCommand extends Job {
  @Option(
      order = 1,
      names = {"-r", "--read"},
      paramLabel = "CAPTURE",
      arity = "1..*",
      description =
          "pcap or pcapng files, compressed or not, read as one stream; - is standard input.")
  List<String> captures = new ArrayList<>();

  @Option(
      order = 2,
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = RelayCommand.DESTINATION)
  List<String> outputs = new ArrayList<>();

  @Option(
      order = 3,
      names = "--format",
      paramLabel = "FORMAT",
      description = "With no -o, print a table (the default), json or csv.")
  @Nullable Format format;

  @Option(order = 13, names = "--list-fields", description = "List the fields that the meter has.")
  boolean listFields;

  @Mixin CaptureFlags captureFlags = new CaptureFlags();
  @Mixin ServiceFlags serviceFlags = new ServiceFlags();
  @Mixin MeterFlags meterFlags = new MeterFlags();
  @Mixin StageFlags stageFlags = new StageFlags();
  @Mixin OutputFlags outputFlags = new OutputFlags();

  @Override
  void run(Invocation run) throws IOException {
    if (listFields) {
      for (MeterField field : MeterField.values()) {
        Output.standard(run.standardOutput()).write((field.describe() + "\n").getBytes(UTF_8));
      }
      return;
    }
    boolean live = !captureFlags.interfaces.isEmpty();
    if (live != captures.isEmpty()) {
      throw new UsageException(
          live
              ? "-r and -i cannot be mixed; run one export for each"
              : "there is nothing to read; name a capture with -r FILE, or an interface with -i");
    }
    MeterOptions options =
        meterFlags.options(stageFlags, outputs.isEmpty() && stageFlags.key == null);
    TapOptions capture = captureFlags.options(options);
    CacheOptions cache = options.cache();
    // A flow is exported by its active timeout; a piece of one, by its next packet or its idle
    // timeout.
    Duration lateness =
        (cache.cuts() == null ? cache.activeTimeout() : cache.idleTimeout()).plusSeconds(2);
    Duration statistics = live ? stageFlags.reportInterval : Duration.ZERO;
    Pipeline pipeline =
        new Pipeline(
            run,
            target(run, options, live, statistics),
            new Pipeline.Source(live, options.domain(), cache),
            stageFlags,
            stageFlags.aggregation(live ? lateness : null, 0, !outputs.isEmpty()));
    if (!options.selection().takesAll() || options.uses(MeterField.SEQUENCE)) {
      pipeline.add(new Interpretations(run.stages(), options));
    }
    run.stages().add(cache);
    run.checkPaths(captures, pipeline.paths());
    if (live) {
      serviceFlags.run(
          run,
          pipeline,
          () -> new LiveExport(run, pipeline, options, !statistics.isZero()).run(capture));
    } else {
      serviceFlags.run(run, pipeline, () -> replay(run, options, capture.filter(), pipeline));
    }
  }

  private void replay(Invocation run, MeterOptions options, @Nullable Filter filter, Target target)
      throws IOException {
    MeterCounts counts = run.stages().newMeter();
    Meter meter = new Meter(options, target, counts);
    InputFiles.read(run, captures, target, new Captures(meter, filter, counts));
    meter.finish();
  }

  private Target target(Invocation run, MeterOptions options, boolean live, Duration reports) {
    if (outputs.isEmpty()) {
      return new Printout(run, format == null ? Format.TABLE : format, "-");
    }
    if (format != null) {
      throw new UsageException("--format is for text, and -o writes IPFIX; leave out one of them");
    }
    List<Endpoint> sources = new ArrayList<>();
    for (String capture : captures) {
      sources.add(new Endpoint.File(capture));
    }
    Destinations destinations =
        new Destinations(
            run,
            outputs,
            outputFlags,
            live ? Pace.RELENTLESS : Pace.of(sources, false),
            reports.isZero() ? null : new Delivery.Statistics(options.domain(), reports),
            false);
    outputFlags.session.checkTlsIsUsed(destinations.endpoints());
    if (destinations.hasNamedSets() && stageFlags.key == null) {
      destinations.checkCommonSets(options.records().templates());
    }
    return destinations;
  }
}
