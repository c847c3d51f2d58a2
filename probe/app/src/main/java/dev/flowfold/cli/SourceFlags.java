package dev.flowfold.cli;

import dev.flowfold.transport.Endpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The sources of {@code relay} and {@code collect}. */
final class SourceFlags {
  @Parameters(
      paramLabel = "SOURCE",
      arity = "0..*",
      description =
          "An IPFIX file, - for standard input, or udp://, tcp://, tls:// or sctp://HOST[:PORT] to"
              + " listen on, or kafka://HOST:PORT/TOPIC.")
  List<String> sources = new ArrayList<>();

  @Option(
      order = 10,
      names = "--tag-origin",
      description = "Add to every record the exporter and domain that it came from.")
  boolean tagOrigin;

  @Mixin ListenFlags listening = new ListenFlags();

  @Mixin TopicFlags topics = new TopicFlags();

  Pace pace() {
    return Pace.of(endpoints(), topics.untilEnd);
  }

  List<Endpoint> endpoints() {
    return addresses().stream().map(Address::endpoint).toList();
  }

  /** Reports on a whole relay belong to no domain but 0. */
  Pipeline pipeline(Invocation run, Target target, StageFlags stages, int top) throws IOException {
    boolean live = pace().isLive();
    return new Pipeline(
        run,
        target,
        new Pipeline.Source(live, 0, null),
        stages,
        stages.aggregation(live ? Pipeline.USUAL_LATENESS : null, top, !target.prints()));
  }

  List<Address> addresses() {
    return sources.stream().map(Address::parseSource).toList();
  }
}
