package dev.flowfold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.aggregate.AddressTable;
import dev.flowfold.aggregate.Aggregator;
import dev.flowfold.aggregate.Intervals;
import dev.flowfold.aggregate.KeyPart;
import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.CollectorSession;
import dev.flowfold.collector.TypeReader;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.exporter.ExportCounts;
import dev.flowfold.exporter.ExportSession;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.Input;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.ipfix.MalformedMessageException;
import dev.flowfold.ipfix.Template;
import dev.flowfold.meter.Admission;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.WhenFull;
import dev.flowfold.render.Format;
import dev.flowfold.render.Inspection;
import dev.flowfold.render.Renderer;
import dev.flowfold.render.WireCensus;
import dev.flowfold.select.Expression;
import dev.flowfold.select.FlowSelector;
import dev.flowfold.select.PacketSelection;
import dev.flowfold.select.Stage;
import dev.flowfold.testing.Frames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * What scripts/fuzz aims at our parsers. A target takes any octets, and may refuse them only in the
 * way that the command turns into a clear error.
 */
public final class Fuzzing {
  static final List<String> TARGETS =
      List.of("capture", "frame", "ipfix", "selector", "config", "prefixes");

  private static final OutputStream NOWHERE = OutputStream.nullOutputStream();
  private static final List<MeterOptions> METERS =
      Stream.of(
              "--records biflows",
              "--records owd --select hash:1/2",
              "--decap --records flows",
              "--decap --records packets --section frame:200")
          .map(words -> parsed(new ExportCommand(), "--max-flows 16 " + words))
          .map(export -> export.meterFlags.options(export.stageFlags, false))
          .toList();
  private static final StageFlags AGGREGATION =
      parsed(
              new ExportCommand(),
              "--aggregate sourceAddress/24/48,interfaceName --interval month --distribute"
                  + " simulated --distinct destinationAddress")
          .stageFlags;
  private static final int[] LINK_TYPES = {1, 0, 9, 101, 108, 113, 228, 229, 276};

  private static Path file;

  private Fuzzing() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    run(System.getProperty("target"), input);
  }

  static void run(String target, byte[] input) throws IOException {
    switch (target) {
      case "capture" -> capture(input);
      case "frame" -> frame(input);
      case "ipfix" -> ipfix(input);
      case "selector" -> selector(new String(input, UTF_8));
      case "config" -> config(input);
      case "prefixes" -> prefixes(input);
      default -> throw new AssertionError("there is no target " + target + "; try " + TARGETS);
    }
  }

  private static void capture(byte[] input) throws IOException {
    MeterCounts counts = new MeterCounts();
    Meter meter = new Meter(METERS.get(input.length % METERS.size()), batch -> {}, counts);
    read(input, new Captures(meter, null, counts));
    meter.finish();
  }

  /** The first octet chooses the link type, and the second how much more was on the wire. */
  private static void frame(byte[] input) {
    for (MeterOptions options : input.length < 2 ? List.<MeterOptions>of() : METERS) {
      Renderer table = Format.TABLE.renderer(NOWHERE);
      Meter meter =
          new Meter(
              options,
              options.records().section() == null ? batch -> {} : table,
              new MeterCounts());
      meter.accept(
          Frames.frame(
              LINK_TYPES[(input[0] & 0xFF) % LINK_TYPES.length],
              Arrays.copyOfRange(input, 2, input.length),
              input.length - 2L + (input[1] & 0xFF),
              1));
      meter.finish();
      table.flush();
    }
  }

  /** Whatever is unfolded is printed, selected, aggregated, and folded again into sound IPFIX. */
  private static void ipfix(byte[] input) throws IOException {
    Renderer text = Format.values()[input.length % Format.values().length].renderer(NOWHERE);
    ByteArrayOutputStream folded = new ByteArrayOutputStream();
    ExportSession session =
        new ExportSession(
            FoldOptions.DEFAULTS,
            Carriage.RELIABLE,
            (message, length, expendable) -> folded.write(message, 0, length),
            new ExportCounts());
    Aggregator aggregator =
        new Aggregator(AGGREGATION.aggregation(null, 0, true), text, warning -> {});
    Stage smart =
        FlowSelector.parse("smart:10")
            .start(1, new FlowSelector.Surroundings(1, false, null, null), aggregator);
    WireCensus census = new WireCensus();
    BatchSink all =
        batch -> {
          text.accept(batch);
          session.accept(batch, 0);
          smart.accept(batch);
        };
    read(
        input,
        new IpfixFiles(new TypeReader(all), new CollectorCounts()) {
          @Override
          void accept(CollectorSession collector, byte[] message, int length)
              throws MalformedMessageException {
            try {
              census.accept(message, length);
            } finally {
              super.accept(collector, message, length);
            }
          }
        });
    aggregator.finish();
    text.flush();
    session.finish(0);
    new Inspection(census).print("input", new Inspection.Sizes(1, 1), false, NOWHERE);
    if (folded.size() > 0
        && !read(folded.toByteArray(), new IpfixFiles(batch -> {}, new CollectorCounts()))) {
      throw new AssertionError("what was folded is damaged");
    }
  }

  private static void selector(String text) {
    Template fields =
        Template.of(
            "sourceIPv4Address", "octetDeltaCount", "interfaceName", "flowStartMilliseconds");
    List<Runnable> readings =
        List.of(
            () ->
                FlowSelector.parse(text)
                    .start(
                        1, new FlowSelector.Surroundings(1, true, () -> 0, () -> 0), batch -> {}),
            () -> Expression.parse(text).bind(fields).holds(new byte[64], 0),
            () -> PacketSelection.parse(List.of(text), 1, false),
            () -> KeyPart.parse(text, null),
            () -> Intervals.parse(text, ZoneOffset.UTC).startOf(1_700_000_000_000L),
            () -> Admission.parse(text),
            () -> WhenFull.parse(text));
    for (Runnable reading : readings) {
      try {
        reading.run();
      } catch (IllegalArgumentException e) {
        // Its subclasses are the JDK's, whose messages were not written for our users.
        if (e.getClass() != IllegalArgumentException.class) {
          throw e;
        }
      }
    }
  }

  /** Parsing alone: with the command run, the input would choose which files it opens. */
  private static void config(byte[] input) throws IOException {
    CommandLine blank = new CommandLine(new ExportCommand());
    Quantities.register(blank);
    try {
      blank.parseArgs(
          Settings.arguments(saved(input), blank.parseArgs(), blank).toArray(new String[0]));
    } catch (UsageException | CommandLine.ParameterException e) {
      // Refused.
    }
  }

  private static void prefixes(byte[] input) throws IOException {
    Path table = saved(input);
    try {
      AddressTable.read(List.of(table));
    } catch (IOException e) {
      // Refused.
    }
  }

  /** Returns false for damage. */
  private static boolean read(byte[] input, InputFiles.Reading reading) throws IOException {
    Path path = saved(input);
    try (Input in = Input.open(path.toString())) {
      in.identify();
      reading.check(in);
      reading.read(new BlockReader(in, () -> {}));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static Path saved(byte[] input) throws IOException {
    if (file == null) {
      file = Files.createTempFile("flowfold-fuzz", "");
      file.toFile().deleteOnExit();
    }
    return Files.write(file, input, StandardOpenOption.TRUNCATE_EXISTING);
  }

  static <T> T parsed(T command, String words) {
    CommandLine line = new CommandLine(command);
    Quantities.register(line);
    line.parseArgs(words.split(" "));
    return command;
  }
}
