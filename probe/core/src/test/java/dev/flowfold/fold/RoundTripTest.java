package dev.flowfold.fold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.collector.Anomaly;
import dev.flowfold.collector.SessionRules;
import dev.flowfold.exporter.Carriage;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.VariableLength;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RoundTripTest {
  private static final List<String> FIELDS =
      List.of(
          "sourceIPv4Address",
          "destinationIPv6Address",
          "sourceIPv6Address",
          "protocolIdentifier",
          "sourceTransportPort",
          "octetDeltaCount",
          "packetDeltaCount",
          "mibObjectValueInteger",
          "samplingProbability",
          "flowStartMilliseconds",
          "interfaceName",
          "interfaceDescription:12",
          "2636/137:3",
          "9/44",
          "paddingOctets:0",
          "tcpOptionsFull",
          "ipTTL:3",
          "flowStartDeltaMicroseconds",
          "sourceMacAddress");

  @Property(seed = "3", tries = 150)
  void unfoldingWhatWasFoldedGivesBackTheInput(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    int maxIds = List.of(1, 3, 20, 300, 65_535).get(random.nextInt(5));
    int idSize = random.nextInt(4) == 0 ? 1 + random.nextInt(8) : 0;
    Carriage carriage =
        new Carriage(
            new IdRules.Reliable(),
            random.nextBoolean() ? 65_535 : 700,
            65_535,
            random.nextBoolean());
    Sender sender = new Sender(new FoldOptions(maxIds, idSize, List.of()), carriage);
    feed(sender, random);
    assertThat(sender.verified().mostIds).isLessThanOrEqualTo(maxIds);
    assertThat(betweenOptions(Receiver.file().take(sender.messages).records))
        .isEqualTo(betweenOptions(sender.given));
  }

  @Property(seed = "4", tries = 60)
  void theSameHoldsOverUdpWhileIdsExpireAndAreReused(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    Duration lifetime = Duration.ofSeconds(6);
    Carriage carriage =
        new Carriage(new IdRules.Lossy(Duration.ofSeconds(2), lifetime), 1472, 65_507, false);
    Sender sender =
        new Sender(new FoldOptions(random.nextBoolean() ? 30 : 65_535, 0, List.of()), carriage);
    Receiver receiver = new Receiver(new SessionRules.Lossy(lifetime));
    List<Source> sources = sources(random);
    for (int step = 0; step < 150; step++) {
      if (random.nextInt(3) == 0) {
        sender.accept(sources.get(random.nextInt(sources.size())).batch(random, step));
        sender.flush();
      }
      receiver.take(sender.messages);
      sender.messages.clear();
      sender.pass(Duration.ofMillis(400));
      receiver.pass(Duration.ofMillis(400));
    }
    assertThat(receiver.take(sender.messages).records.sorted().equals(sender.given.sorted()))
        .isTrue();
    assertThat(receiver.counts.count(Anomaly.CHANGED_DEFINITION)).isZero();
  }

  @Property(seed = "5", tries = 20)
  void theSameInputGivesTheSameOctets(@ForAll long seed) {
    Sender first = Sender.folding();
    Sender second = Sender.folding();
    feed(first, new Random(seed));
    feed(second, new Random(seed));
    assertThat(Arrays.deepEquals(first.messages.toArray(), second.messages.toArray())).isTrue();
  }

  private static void feed(Sender sender, Random random) {
    List<Source> sources = sources(random);
    for (int step = random.nextInt(40); step >= 0; step--) {
      sender.accept(sources.get(random.nextInt(sources.size())).batch(random, step));
      if (random.nextInt(4) == 0) {
        sender.flush();
      }
    }
    sender.finish();
  }

  private static List<Source> sources(Random random) {
    List<Source> sources = new ArrayList<>();
    List<Field> fields = new ArrayList<>();
    for (int i = random.nextInt(4); i >= 0; i--) {
      // Templates share their first fields, so that they share definitions too.
      fields = new ArrayList<>(fields.subList(0, random.nextInt(fields.size() + 1)));
      fields.add(Field.of("ipVersion"));
      for (int n = random.nextInt(10); n > 0; n--) {
        fields.add(Wire.field(FIELDS.get(random.nextInt(FIELDS.size()))));
      }
      Template template = new Template(random.nextInt(5) == 0 ? 1 : 0, fields);
      int[] spread =
          random.ints(fields.size(), 0, 5).map(n -> new int[] {1, 2, 8, 60, 1 << 30}[n]).toArray();
      sources.add(new Source(Series.of(Origin.METER, random.nextInt(2), template), spread));
    }
    return sources;
  }

  /** The records between one options record and the next, each lot sorted. */
  private static List<List<String>> betweenOptions(Collected records) {
    List<List<String>> lots = new ArrayList<>(List.of(new ArrayList<>()));
    List<String> all = records.inOrder();
    for (int i = 0; i < all.size(); i++) {
      Collected.Row row = records.rows.get(i);
      String time = row.has("flowStartDeltaMicroseconds") ? " at " + row.exportTimeSeconds() : "";
      lots.get(lots.size() - 1).add(all.get(i) + time);
      if (row.template().isOptions()) {
        lots.add(new ArrayList<>());
      }
    }
    lots.forEach(Collections::sort);
    return lots;
  }

  /** Makes records in which each field has so many values, which drift as the steps go by. */
  private record Source(Series series, int[] spread) {
    Batch batch(Random random, int step) {
      Batch batch = new Batch(series);
      batch.exportTimeSeconds(1_700_000_000 + random.nextInt(3));
      for (int n = random.nextInt(200); n >= 0; n--) {
        ByteArrayOutputStream record = new ByteArrayOutputStream();
        int key = random.nextInt(1 << 30);
        for (int i = 0; i < spread.length; i++) {
          int choice = (random.nextInt(8) == 0 ? random.nextInt(1 << 30) : key) % spread[i];
          record.writeBytes(
              value(series.template().field(i), new SplittableRandom(choice + step / 8)));
        }
        batch.add(record.toByteArray(), 0, record.size());
      }
      return batch;
    }

    private static byte[] value(Field field, SplittableRandom random) {
      if (field.element().type() == DataType.FLOAT64) {
        return ByteBuffer.allocate(8)
            .putDouble(random.nextBoolean() ? random.nextInt(9) / 8.0 : random.nextDouble())
            .array();
      }
      byte[] value =
          new byte
              [field.isVariable()
                  ? random.nextInt(50) == 0 ? 300 : random.nextInt(12)
                  : field.length()];
      random.nextBytes(value);
      if (field.isVariable()) {
        byte[] prefixed = new byte[value.length + 3];
        return Arrays.copyOf(prefixed, VariableLength.put(prefixed, 0, value));
      }
      // An integer received wider than the registry has it comes back no wider than it needs.
      if (field.length() > field.element().type().fullLength()) {
        value[0] = 1;
      } else if (field.isResizable()) {
        Arrays.fill(
            value,
            0,
            random.nextInt(value.length),
            (byte) (field.element().type().isSigned() ? -1 : 0));
      }
      return value;
    }
  }
}
