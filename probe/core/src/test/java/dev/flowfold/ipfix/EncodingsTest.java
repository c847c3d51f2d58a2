package dev.flowfold.ipfix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.flowfold.testing.Wire;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingsTest {
  @Test
  void countsNtpTimeFrom1900() {
    assertThat(NtpTime.fromEpochNanos(500_000_000L)).isEqualTo(2_208_988_800L << 32 | 0x8000_0000L);
  }

  @Property(seed = "1")
  void keepsEveryNanosecondAndMicrosecondUntil2100(@ForAll long any) {
    long nanos = Math.floorMod(any * 0x9E3779B97F4A7C15L, 4_102_444_800_000_000_000L);
    long ntp = NtpTime.fromEpochNanos(nanos);
    assertThat(NtpTime.toEpochNanos(ntp)).isEqualTo(nanos);
    assertThat(((ntp & 0xFFFF_FFFFL) * 1_000_000_000L) >>> 32)
        .as("truncated")
        .isEqualTo(nanos % 1_000_000_000L);
    assertThat(NtpTime.fromEpochMicros(nanos / 1000) & 0x7FF).isZero();
    assertThat(NtpTime.toEpochMicros(NtpTime.fromEpochMicros(nanos / 1000)))
        .isEqualTo(nanos / 1000);
  }

  @ParameterizedTest
  @CsvSource({
    "UNSIGNED64, 0000000000000000, 00",
    "UNSIGNED64, 0000000100000000, 0100000000",
    "UNSIGNED32, 000000ff, ff",
    "SIGNED32, 0000007f, 7f",
    "SIGNED32, 00000080, 0080",
    "SIGNED32, ffffff80, 80",
    "SIGNED32, ffffff7f, ff7f",
    "FLOAT64, 3fe0000000000000, 3f000000",
    "FLOAT64, 3fb999999999999a, 3fb999999999999a"
  })
  void narrowsOnlyAsFarAsTheValueSurvives(DataType type, String full, String narrow) {
    byte[] value = Wire.hex(full);
    byte[] narrowed = new byte[ReducedSize.narrowest(type, value, 0, value.length)];
    ReducedSize.resize(type, value, 0, value.length, narrowed, 0, narrowed.length);
    assertThat(narrowed).isEqualTo(Wire.hex(narrow));
    byte[] widened = new byte[value.length];
    ReducedSize.resize(type, narrowed, 0, narrowed.length, widened, 0, widened.length);
    assertThat(widened).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sourceIPv4Address:2",
        "flowStartMilliseconds:4",
        "9/1:2",
        "protocolIdentifier:4",
        "interfaceName:8"
      })
  void leavesAloneWhatCannotBeWidened(String field) {
    assertThat(Wire.field(field).plain()).isEqualTo(Wire.field(field));
  }
}
