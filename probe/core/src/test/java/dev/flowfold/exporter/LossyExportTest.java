package dev.flowfold.exporter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.collector.SessionRules;
import dev.flowfold.fold.FoldOptions;
import dev.flowfold.fold.IdRules;
import dev.flowfold.ipfix.Template;
import dev.flowfold.testing.Receiver;
import dev.flowfold.testing.Sender;
import dev.flowfold.testing.Wire;
import dev.flowfold.testing.WireView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LossyExportTest {
  private static final Template HOST = Template.of("sourceIPv6Address", "digestHashValue");
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final IdRules.Lossy USUAL =
      new IdRules.Lossy(Duration.ofMinutes(10), Duration.ofMinutes(30));

  private final Random random = new Random(1);

  /** For each message so far, the second in which it was sent. */
  private final List<Long> seconds = new ArrayList<>();

  @Test
  void fitsEveryMessageToThePath() {
    Sender sender =
        sender(USUAL, 65_535)
            .send(HOST, 20_000, i -> new long[] {i % 900, random.nextLong()})
            .finish();
    assertThat(sender.messages).allMatch(message -> message.length <= 1472);
  }

  @Test
  void sendsARecordLongerThanThePathAloneAndCountsIt() throws Exception {
    Sender sender =
        sender(USUAL, 9)
            .send(new Template(0, List.of(Wire.field("9/1:2000"))), 2, i -> new long[] {i})
            .finish();
    assertThat(Receiver.file().take(sender.messages).records.rows).hasSize(2);
    assertThat(sender.counts.oversizedMessages()).isEqualTo(2);
  }

  @Test
  void sendsEachDefinitionInTwoDatagramsBeforeItsFirstUse() throws Exception {
    WireView view =
        WireView.of(
            sender(USUAL, 65_535)
                .send(HOST, 5000, i -> new long[] {i % 200, random.nextLong()})
                .finish()
                .messages);
    Map<Long, Set<Integer>> carriers =
        view.definitions.stream()
            .collect(
                Collectors.groupingBy(
                    item -> item.field(0),
                    Collectors.mapping(WireView.Item::message, Collectors.toSet())));
    assertThat(carriers).hasSize(200).allSatisfy((id, messages) -> assertThat(messages).hasSize(2));
    assertThat(view.definitions).allMatch(item -> item.message() <= view.records.get(0).message());
  }

  @Test
  void refreshesIdleDefinitionsAndTemplatesSpreadOverThePeriodAndThenStops() throws Exception {
    Sender sender =
        sender(USUAL, 65_535)
            .send(HOST, 6000, i -> new long[] {i % 300, random.nextLong()})
            .flush();
    run(sender, 3 * 3600, second -> {});
    WireView view = WireView.of(sender.messages);
    List<Long> refreshes =
        view.definitions.stream()
            .map(item -> seconds.get(item.message()))
            .filter(time -> time > 0)
            .toList();
    assertThat(refreshes).hasSize(300).allMatch(time -> time <= 901);
    assertThat(new HashSet<>(refreshes)).as("seconds with a refresh").hasSizeGreaterThan(250);
    assertThat(view.templateMessages.stream().map(seconds::get))
        .anyMatch(time -> time > 400 && time <= 600)
        .allMatch(time -> time < 2800);
    assertThat(sender.counts.folding().idsInUse()).isZero();
  }

  @Test
  void neverWithdrawsAndReusesAnIdOnlyAfterTwiceItsLifetime() throws Exception {
    Sender sender = sender(new IdRules.Lossy(Duration.ofSeconds(4), Duration.ofSeconds(12)), 10);
    run(
        sender,
        300,
        second -> sender.send(HOST, 40, i -> new long[] {second, random.nextLong()}).flush());
    WireView view = WireView.of(sender.messages);
    assertThat(view.withdrawals).isEmpty();
    assertThat(view.templateWithdrawals).isZero();
    Map<Long, WireView.Item> last = new HashMap<>();
    int reuses = 0;
    for (WireView.Item definition : view.definitions) {
      WireView.Item before = last.put(definition.field(0), definition);
      if (before != null && before.field(1) != definition.field(1)) {
        reuses++;
        assertThat(seconds.get(definition.message()) - seconds.get(before.message()))
            .isGreaterThanOrEqualTo(24);
      }
    }
    assertThat(reuses).isGreaterThan(30);
    assertThat(last).hasSize(10);
  }

  @Test
  void letsARestartedCollectorDecodeEverythingWithinAMinute() throws Exception {
    Sender sender = sender(USUAL, 65_535);
    IntConsumer traffic =
        second ->
            sender
                .send(
                    HOST,
                    50,
                    i -> new long[] {random.nextInt(1 + random.nextInt(400)), random.nextLong()})
                .flush();
    run(sender, 200, traffic);
    int restart = sender.messages.size();
    run(sender, 60, traffic);
    Receiver restarted =
        new Receiver(new SessionRules.Lossy(USUAL.lifetime()))
            .take(sender.messages.subList(restart, sender.messages.size()));
    int minuteOn = sender.messages.size();
    restarted.pass(Duration.ofMinutes(1));
    restarted.records.rows.clear();
    sender.given.rows.clear();
    run(sender, 100, traffic);
    restarted.take(sender.messages.subList(minuteOn, sender.messages.size()));
    assertThat(restarted.records.sorted().equals(sender.given.sorted())).isTrue();
    assertThat(sender.octets()).isLessThan(sender.counts.plainOctets() * 3 / 4);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void losesLittleMoreThanThePathAndGetsNothingWrong(long seed) throws Exception {
    Sender sender =
        sender(USUAL, 65_535)
            .send(
                HOST,
                100_000,
                i ->
                    new long[] {
                      i / 500 * 7 + random.nextInt(1 + random.nextInt(80)), random.nextLong()
                    })
            .finish();
    Random path = new Random(seed);
    List<byte[]> arriving = new ArrayList<>();
    for (byte[] message : sender.messages.subList(1, sender.messages.size())) {
      int copies = path.nextInt(100) == 0 ? 0 : path.nextInt(20) == 0 ? 2 : 1;
      for (int copy = 0; copy < copies; copy++) {
        arriving.add(
            Math.max(0, arriving.size() - (path.nextInt(10) == 0 ? path.nextInt(6) : 0)), message);
      }
    }
    List<String> received =
        new Receiver(new SessionRules.Lossy(USUAL.lifetime())).take(arriving).records.inOrder();
    assertThat(new HashSet<>(sender.given.inOrder()).containsAll(received))
        .as("none is wrong")
        .isTrue();
    assertThat(new HashSet<>(received).size())
        .isEqualTo(received.size())
        .isGreaterThanOrEqualTo(98_000);
  }

  private static Sender sender(IdRules.Lossy rules, int maxIds) {
    return new Sender(
        new FoldOptions(maxIds, 0, List.of()), new Carriage(rules, 1472, 65_507, false));
  }

  private void run(Sender sender, int duration, IntConsumer eachSecond) {
    for (int i = 0; i <= duration; i++) {
      long second = sender.nowNanos / SECOND.toNanos();
      eachSecond.accept((int) second);
      while (seconds.size() < sender.messages.size()) {
        seconds.add(second);
      }
      if (i < duration) {
        sender.pass(SECOND);
      }
    }
  }
}
