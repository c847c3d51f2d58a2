package dev.flowfold.select;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashFunctionTest {
  /** The values are those of RFC 5475 appendix A.2's code, compiled with 32-bit words. */
  @ParameterizedTest
  @CsvSource({
    "0, 0, 3175731469",
    "1, 0, 852857962",
    "5, 0, 1472557095",
    "9, 0, 399054941",
    "11, 0, 817239081",
    "12, 0, 3949464547",
    "13, 0, 1317463711",
    "24, 0, 2310100459",
    "44, 0, 2296179562",
    "44, 2587859519, 1986326527"
  })
  void bobAgreesWithTheReferenceCode(int length, long seed, long expected) {
    byte[] key = new byte[64];
    for (int i = 0; i < key.length; i++) {
      key[i] = (byte) (200 + 7 * i);
    }
    assertThat(HashFunction.BOB.seeded((int) seed).hash(key, length)).isEqualTo(expected);
  }
}
