package dev.flowfold.meter;

import dev.flowfold.capture.Frame;
import dev.flowfold.ipfix.BatchSink;
import dev.flowfold.select.PacketSelection;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Frames;
import dev.flowfold.testing.Wire;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A meter with the usual options but for those that a test changes before the first frame. */
final class Metering {
  final Collected records = new Collected();
  final MeterCounts counts = new MeterCounts();
  RecordKind kind = RecordKind.FLOWS;
  List<String> fields = List.of();
  List<String> key = List.of();
  int activeSeconds = 300;
  int maxFlows = 1000;
  int decapDepth;
  List<String> selectors = List.of();
  long seed = 1;
  String admit;
  String whenFull = "export-stalest";
  DigestOptions digest = DigestOptions.USUAL;
  private Meter meter;

  Meter meter(BatchSink sink) {
    RecordSpec spec =
        RecordSpec.of(
            kind,
            fields.stream().map(MeterField::named).toList(),
            key.stream().map(MeterField::named).toList(),
            decapDepth > 0);
    return new Meter(
        new MeterOptions(
            spec,
            PacketSelection.parse(selectors, seed, digest.acrossNat()),
            1,
            new CacheOptions(
                Duration.ofSeconds(activeSeconds),
                Duration.ofSeconds(30),
                maxFlows,
                admit == null ? null : Admission.parse(admit),
                WhenFull.parse(whenFull),
                seed,
                null),
            digest,
            decapDepth,
            true),
        sink,
        counts);
  }

  Metering at(double seconds, String... frames) {
    for (String frame : frames) {
      add(Frames.frame(1, frame, Math.round(seconds * 1e9)));
    }
    return this;
  }

  /** A frame of which only the first octets were captured. */
  Metering cut(String frame, int captured, long onWire) {
    return add(Frames.frame(1, Arrays.copyOf(Wire.hex(frame), captured), onWire, 0));
  }

  Collected finish() {
    meter.finish();
    return records;
  }

  /** Ends the run, and gives each record as the values of those fields. */
  List<String> finish(String... names) {
    return finish().rows.stream()
        .map(
            row ->
                Arrays.stream(names)
                    .map(name -> "" + row.get(name))
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  private Metering add(Frame frame) {
    meter = meter == null ? meter(records) : meter;
    meter.accept(frame);
    return this;
  }
}
