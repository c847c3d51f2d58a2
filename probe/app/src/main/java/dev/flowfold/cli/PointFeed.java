package dev.flowfold.cli;

import dev.flowfold.collector.CollectorCounts;
import dev.flowfold.delay.Point;
import dev.flowfold.file.BlockReader;
import dev.flowfold.file.FileKind;
import dev.flowfold.file.Input;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.meter.Meter;
import dev.flowfold.meter.MeterCounts;
import dev.flowfold.meter.MeterOptions;
import dev.flowfold.meter.SectionMeter;
import dev.flowfold.reception.Reception;
import dev.flowfold.render.Figures;
import dev.flowfold.topic.Kafka;
import dev.flowfold.topic.TopicReader;
import dev.flowfold.transport.Admittance;
import dev.flowfold.transport.Endpoint;
import dev.flowfold.transport.Port;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds one point of the correlator, on a thread of its own, from a file or from the network. */
final class PointFeed implements Lifecycle, InputFiles.Reading {
  private final CountDownLatch examined = new CountDownLatch(1);
  private final Invocation run;
  private final Point point;
  private final MeterOptions metering;
  private final Thread thread;
  private final BatchSink sink;

  private volatile boolean opened;

  PointFeed(Invocation run, Point point, MeterOptions metering, Consumer<PointFeed> work) {
    this.run = run;
    this.point = point;
    this.metering = metering;

    this.sink = new SectionMeter(() -> new Meter(metering, point, run.stages().newMeter()), point);
    this.thread = new Thread(() -> feed(work), "point " + point.letter());
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Waits until the source has proved to be of the right kind, or not. */
  boolean isSound() {
    try {
      examined.await();
      return opened;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  void readFile() {
    try {
      InputFiles.read(run, List.of(point.name()), this, this);
    } catch (IOException e) {
      run.fail(e);
    }
  }

  void listen(Port port, Admittance admittance) {
    try (Reception reception = Reception.open(List.of(port), admittance, sink, collectorCounts())) {
      run.say("Listening on " + reception.addresses().get(0) + ". That is " + point.letter() + ".");
      open();
      reception.serve(run.stop()::isMade, point::tick);
    } catch (IOException e) {
      run.fail(e);
    }
  }

  void subscribe(
      Kafka kafka, Endpoint.Topic topic, @Nullable Path settings, Kafka.Reading reading) {
    try (Kafka.Subscription subscription = kafka.subscribe(topic, settings, reading, () -> false)) {
      run.say("Reading " + topic + ". That is " + point.letter() + ".");
      open();
      // Each Kafka record is a session of its own, which says nothing of the probe's.
      CollectorCounts counts = run.stages().newCollector();
      point.watch(counts::lostRecords, () -> 0);
      Intake.readInTurn(
          run,
          Map.of(subscription, new TopicReader(topic.toString(), sink, counts)),
          reading.untilEnd() ? () -> {} : point::tick);
    } catch (IOException e) {
      run.fail(e);
    }
  }

  @Override
  public void check(Input input) throws IOException {
    if (!Set.of(FileKind.IPFIX, FileKind.EMPTY, FileKind.PCAP, FileKind.PCAPNG)
        .contains(input.kind())) {
      throw input.kind().insteadOf("an IPFIX file or a capture", input.name());
    }
  }

  @Override
  public void read(BlockReader in) throws IOException {
    if (in.input().kind() == FileKind.IPFIX || in.input().kind() == FileKind.EMPTY) {
      new IpfixFiles(sink, collectorCounts()).read(in);
      if (point.reports() == 0 && point.otherRecords() > 0) {
        throw new IOException(
            in.input().name()
                + " has no packet reports, which need digestHashValue and an observation time; make"
                + " them with 'flowfold export --records owd'");
      }
      return;
    }
    MeterCounts counts = run.stages().newMeter();
    Meter meter = new Meter(metering, point, counts);
    try {
      new Captures(meter, null, counts).read(in);
    } finally {
      meter.finish();
    }
  }

  @Override
  public String done() {
    return Figures.counted(point.reports(), "report");
  }

  @Override
  public List<String> paths() {
    return List.of();
  }

  @Override
  public boolean prints() {
    return true;
  }

  @Override
  public void open() {
    opened = true;
    examined.countDown();
  }

  @Override
  public void close() {
    examined.countDown();
    point.end();
  }

  private void feed(Consumer<PointFeed> work) {
    try {
      work.accept(this);
    } catch (RuntimeException | Error e) {
      run.fail(e);
      run.stop().make();
    } finally {
      close();
    }
  }

  private CollectorCounts collectorCounts() {
    CollectorCounts counts = run.stages().newCollector();
    point.watch(counts::lostRecords, counts::beginnings);
    return counts;
  }
}
