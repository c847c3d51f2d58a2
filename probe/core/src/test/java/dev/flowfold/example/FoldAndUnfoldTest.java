package dev.flowfold.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FoldAndUnfoldTest {
  @Test
  void foldsSixteenOctetsARecordIntoAboutThreeAndGetsThemBack() throws Exception {
    List<byte[]> messages = FoldAndUnfold.fold();
    assertThat(messages.stream().mapToInt(message -> message.length).sum()).isLessThan(3100);
    assertThat(FoldAndUnfold.sumOctets(messages)).isEqualTo(1000 * 1001 / 2);
  }
}
