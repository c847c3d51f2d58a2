package dev.flowfold.cli;

import dev.flowfold.render.Format;
import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** IPFIX in, text out. */
@Command(
    name = "collect",
    customSynopsis = "flowfold collect SOURCE... [OPTIONS]",
    description = {
      "Print the records of IPFIX, folded or not.",
      "",
      "  flowfold collect web.ipfix",
      "  flowfold collect web.ipfix --format csv > web.csv",
      "  flowfold collect web.ipfix --aggregate sourceAddress --top 10",
      "  flowfold collect udp://0.0.0.0 --format json --tag-origin",
      ""
    })
final class CollectCommand extends Job {
  @Option(
      order = 1,
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), json (one object a line) or csv.")
  Format format = Format.TABLE;

  @Option(
      order = 2,
      names = "--top",
      paramLabel = "N",
      description =
          "With --aggregate: only each interval's N keys with the most octets, those first.")
  @Nullable Integer top;

  @Option(
      order = 2,
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = "A file in place of standard output; or, for JSON, kafka://HOST:PORT/TOPIC.")
  String output = "-";

  @Mixin SourceFlags sourceFlags = new SourceFlags();
  @Mixin StageFlags stageFlags = new StageFlags();
  @Mixin SessionFlags sessionFlags = new SessionFlags();

  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    sessionFlags.checkTlsIsUsed(sourceFlags.endpoints());
    int most = top == null ? 0 : (int) Quantities.within("--top", top, 1, 1_000_000);
    Pipeline pipeline = sourceFlags.pipeline(run, target(run), stageFlags, most);
    new Intake(run, sourceFlags, sessionFlags, serviceFlags, pipeline).drain(false);
  }

  private Target target(Invocation run) {
    Endpoint end = Address.parse(output).endpoint();
    if (end instanceof Endpoint.File) {
      return new Printout(run, format, output);
    }
    if (!(end instanceof Endpoint.Topic)
        || format != Format.JSON
        || sourceFlags.endpoints().contains(end)) {
      throw new UsageException(
          "collect writes text to a file, or with --format json to a topic that it does not read;"
              + " send IPFIX with 'flowfold relay'");
    }
    OutputFlags flags = new OutputFlags();
    flags.session = sessionFlags;
    return new Destinations(run, List.of(output), flags, sourceFlags.pace(), null, true);
  }
}
