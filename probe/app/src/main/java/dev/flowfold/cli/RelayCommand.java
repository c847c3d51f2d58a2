package dev.flowfold.cli;

import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** IPFIX in, IPFIX out. */
@Command(
    name = "relay",
    customSynopsis = "flowfold relay SOURCE... -o DESTINATION... [OPTIONS]",
    description = {
      "Pass IPFIX on, folded or with --plain unfolded.",
      "",
      "  flowfold relay router.ipfix -o folded.ipfix",
      "  flowfold relay tcp://0.0.0.0 --plain -o udp://127.0.0.1:9995    # in front of nfcapd",
      "  flowfold relay udp://0.0.0.0:2055 -o tcp://hq.example           # fold a router's export",
      ""
    })
final class RelayCommand extends Job {
  static final String DESTINATION =
      "A file, - for standard output, or udp://, tcp://, tls:// or sctp://HOST[:PORT]. Repeatable;"
          + " options after a ? hold for that one alone.";

  @Option(
      order = 2,
      names = {"-o", "--output"},
      paramLabel = "DESTINATION",
      description = DESTINATION)
  List<String> outputs = new ArrayList<>();

  @Mixin SourceFlags sourceFlags = new SourceFlags();
  @Mixin StageFlags stageFlags = new StageFlags();
  @Mixin OutputFlags outputFlags = new OutputFlags();

  @Mixin ServiceFlags serviceFlags = new ServiceFlags();

  @Override
  void run(Invocation run) throws IOException {
    if (outputs.isEmpty()) {
      throw new UsageException(
          "there is nowhere to relay to; add -o DESTINATION, or print with 'flowfold collect'");
    }
    List<Endpoint> ends = new ArrayList<>(sourceFlags.endpoints());
    Destinations target = new Destinations(run, outputs, outputFlags, Pace.of(ends), null);
    for (Endpoint destination : target.endpoints()) {
      if (destination instanceof Endpoint.Network
          && sourceFlags.endpoints().contains(destination)) {
        throw new UsageException(
            destination + " is both a source and a destination; records would go round for ever");
      }
      ends.add(destination);
    }
    outputFlags.session.checkTlsIsUsed(ends);
    sourceFlags.drain(
        run,
        sourceFlags.pipeline(run, target, stageFlags, 0),
        outputFlags.session,
        serviceFlags,
        true);
  }
}
