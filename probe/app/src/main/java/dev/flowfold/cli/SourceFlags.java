package dev.flowfold.cli;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.collector.Mediator;
import dev.flowfold.collector.TypeReader;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.reception.Reception;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.TopicReader;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The sources of {@code relay} and {@code collect}, and the reading of them. */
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

  /**
   * Reads the files, then listens until the run is stopped; and closes the target.
   *
   * @param announces whether options records tell whose each domain is
   */
  void drain(
      Invocation run, Target target, SessionFlags session, ServiceFlags service, boolean announces)
      throws IOException {
    if (sources.isEmpty()) {
      throw new UsageException("there is nothing to read; name a file, or an address to listen on");
    }
    List<String> paths = new ArrayList<>();
    List<Port> ports = new ArrayList<>();
    for (Address address : addresses()) {
      Port port = address.port(session);
      if (port != null) {
        ports.add(port);
      } else if (address.endpoint() instanceof Endpoint.File) {
        paths.add(address.endpoint().toString());
      }
    }
    boolean subscribes = !topics.among(endpoints()).isEmpty();
    if (subscribes && !ports.isEmpty()) {
      throw new UsageException("one process cannot both listen and read a topic; run one for each");
    }
    Admittance admittance = listening.admittance();
    run.checkPaths(paths, target.paths());
    Mediator.Announcing announcing =
        !announces
            ? Mediator.Announcing.NONE
            : sources.size() > 1 || subscribes
                ? Mediator.Announcing.ALL
                : Mediator.Announcing.PEERS;
    BatchSink sink =
        new TypeReader(
            announces || tagOrigin ? new Mediator(announcing, tagOrigin, target) : target);
    for (Port port : service.check ? ports : List.<Port>of()) {
      port.check();
    }
    if (subscribes) {
      subscribe(run, paths, sink, target, session, service);
    } else {
      service.run(run, target, () -> read(run, paths, ports, admittance, sink, target));
    }
  }

  /** The subscriptions outlast the target, so that their last commit comes after its last write. */
  private void subscribe(
      Invocation run,
      List<String> paths,
      BatchSink sink,
      Target target,
      SessionFlags session,
      ServiceFlags service)
      throws IOException {
    Kafka kafka = Kafka.load();
    Map<Kafka.Subscription, TopicReader> subscriptions = new LinkedHashMap<>();
    boolean[] sound = {true};
    try {
      service.run(
          run,
          target,
          () -> {
            CollectorCounts counts = run.stages().newCollector();
            for (Address address : addresses()) {
              if (address.endpoint() instanceof Endpoint.Topic topic) {
                Path settings = address.over(session, SessionFlags::new).kafkaSettings;
                subscriptions.put(
                    kafka.subscribe(
                        topic, settings, topics.reading(), () -> sound[0] && target.drain()),
                    new TopicReader(topic.toString(), sink, counts));
                run.say("Reading " + topic + ".");
              }
            }
            target.open();
            InputFiles.read(run, paths, target, new IpfixFiles(sink, counts));
            TopicFlags.read(run, subscriptions, () -> target.pause(!topics.untilEnd));
          });
    } catch (IOException | RuntimeException | Error e) {
      sound[0] = false;
      throw e;
    } finally {
      subscriptions.keySet().forEach(Kafka.Subscription::close);
    }
  }

  private static void read(
      Invocation run,
      List<String> paths,
      List<Port> ports,
      Admittance admittance,
      BatchSink sink,
      Target target)
      throws IOException {
    CollectorCounts counts = run.stages().newCollector();
    try (Reception reception =
        ports.isEmpty() ? null : Reception.open(ports, admittance, sink, counts)) {
      if (reception != null) {
        target.open();
        reception.addresses().forEach(address -> run.say("Listening on " + address + "."));
      }
      InputFiles.read(run, paths, target, new IpfixFiles(sink, counts));
      if (reception != null) {
        reception.serve(run.stop()::isMade, () -> target.pause(true));
      }
    }
  }

  private List<Address> addresses() {
    return sources.stream().map(Address::parseSource).toList();
  }
}
