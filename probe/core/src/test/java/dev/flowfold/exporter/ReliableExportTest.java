package dev.flowfold.exporter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.fold.FoldOptions;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.WireView;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReliableExportTest {
  private static final Template HOST = Template.of("sourceIPv6Address", "digestHashValue");

  @Test
  void definesOnceAndBeforeUseHoweverLongTheSession() throws Exception {
    Sender sender = Sender.folding();
    for (int hour = 0; hour < 50; hour++) {
      sender
          .send(HOST, 100, i -> new long[] {i % 5, ~i * 0x9E3779B97F4A7C15L + sender.nowNanos})
          .flush()
          .pass(Duration.ofHours(1));
    }
    assertThat(sender.verified().definitions).hasSize(5);
  }

  @Test
  void putsOnlyDataRecordsInMessagesThatSctpMayAbandon() throws Exception {
    Sender sender =
        new Sender(
            new FoldOptions(20, 0, List.of()),
            new Carriage(new IdRules.Reliable(), 1432, 65_535, true));
    sender
        .send(HOST, 5000, i -> new long[] {i / 50, ~i})
        .send(Template.options(1, "lineCardId", "ipTTL"), 1, i -> new long[] {1, 2});
    WireView view = sender.finish().verified();
    assertThat(view.withdrawals)
        .isNotEmpty()
        .noneMatch(item -> sender.expendable.get(item.message()));
    assertThat(view.definitions)
        .isNotEmpty()
        .noneMatch(item -> sender.expendable.get(item.message()));
    assertThat(view.templateMessages).noneMatch(sender.expendable::get);
    assertThat(view.records)
        .allMatch(item -> sender.expendable.get(item.message()) != item.template().isOptions());
  }

  @Property(seed = "6", tries = 40)
  void resendsDefinitionsAfterAFailureAndNoRecordTwice(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    FoldOptions folding = random.nextBoolean() ? new FoldOptions(100, 0, List.of()) : null;
    Carriage carriage = new Carriage(new IdRules.Reliable(), 1000, 65_535, false);
    List<byte[]> delivered = new ArrayList<>();
    int survivors = random.nextInt(25);
    MessageSink failing =
        (message, length, expendable) -> {
          if (delivered.size() == survivors) {
            throw new UncheckedIOException(new IOException("reset"));
          }
          delivered.add(Arrays.copyOf(message, length));
        };
    ExportSession first = new ExportSession(folding, carriage, failing, new ExportCounts());
    Batch batch =
        Sender.batch(HOST, 3000, i -> new long[] {i % 3 == 0 ? i : i % 7, random.nextLong()});
    assertThatThrownBy(
            () -> {
              first.accept(batch, 0);
              first.finish(0);
            })
        .hasMessageContaining("reset");
    Sender second = new Sender(folding, carriage);
    first.recall(second);
    second.finish().verified();

    Collected all = Receiver.file().take(delivered).records;
    all.rows.addAll(second.given.rows);
    Collected expected = new Collected();
    expected.accept(batch);
    assertThat(all.sorted().equals(expected.sorted())).isTrue();
  }
}
