package dev.flowfold.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.flowfold.testing.Collected;
import dev.flowfold.testing.Wire;
import org.junit.jupiter.api.Test;

/** A job's state as it lies in its topics, where it outlasts an upgrade. */
class ChunkTest {
  private static byte[] stored(String version) {
    return Wire.join(
        Wire.hex(version + "01 00000000000003e8 00000000000007d0 00000000000005dc"),
        Wire.message().template(256, "sourceTransportPort").set(256, "0050", "01bb").bytes());
  }

  @Test
  void readsVersion1() {
    Chunk chunk = Chunk.of(stored("01"));
    assertThat(chunk)
        .extracting(Chunk::source, Chunk::firstMillis, Chunk::lastMillis, Chunk::doneMillis)
        .containsExactly(1, 1000L, 2000L, 1500L);
    Collected records = new Collected();
    chunk.read(records);
    assertThat(records.hex()).containsExactly("0050", "01bb");
  }

  @Test
  void refusesALaterVersion() {
    assertThatThrownBy(() -> Chunk.of(stored("02"))).hasMessageContaining("upgrade this worker");
  }
}
