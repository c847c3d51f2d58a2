package dev.flowfold.render;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.ipfix.DataType;
import dev.flowfold.ipfix.NtpTime;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Template;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.Map;

/** Writes values as RFC 7373 has them. A value of the wrong length for its type is shown in hex. */
final class Values {
  private static final int SECONDS_PER_DAY = 86_400;
  private static final long LAST_SECOND_OF_9999 = 253_402_300_799L;

  /** Where the text is going, which decides how it is quoted. */
  enum Dialect {
    JSON,
    CSV,
    TERMINAL
  }

  private final Text out;
  private final Dialect dialect;
  private long day = Long.MIN_VALUE;
  private byte[] date = new byte[0];

  Values(Text out, Dialect dialect) {
    this.out = out;
    this.dialect = dialect;
  }

  /** Writes the value between {@code from} and {@code to}; lists need the templates they name. */
  void write(DataType type, byte[] data, int from, int to, Map<Integer, Template> templates) {
    int length = to - from;
    if (type.isUnsigned() && length > 0 && length <= Long.BYTES) {
      out.unsigned(Octets.unsigned(data, from, length));
    } else if (length == 0 && (type.isUnsigned() || type.isSigned())) {
      out.add(dialect == Dialect.JSON ? "null" : "");
    } else if (type.isSigned() && length <= Long.BYTES) {
      long value = Octets.signed(data, from, length);
      (value < 0 ? out.add('-') : out).unsigned(Math.abs(value));
    } else if (type == DataType.STRING) {
      string(data, from, to);
    } else if (type.isList()) {
      list(type, data, from, to, templates);
    } else if (!number(type, data, from, length)) {
      quote();
      if (length != type.fullLength() || !structured(type, data, from)) {
        for (int at = from; at < to; at++) {
          out.hex(data[at], 2);
        }
      }
      quote();
    }
  }

  private boolean number(DataType type, byte[] data, int from, int length) {
    if (length > 0
        && length <= DataType.UNSIGNED256.fullLength()
        && (type.isUnsigned() || type.isSigned())) {
      out.add(
          (type.isSigned()
                  ? new BigInteger(data, from, length)
                  : new BigInteger(1, data, from, length))
              .toString());
    } else if ((type == DataType.FLOAT32 || type == DataType.FLOAT64) && length == Float.BYTES) {
      real(Float.toString(Float.intBitsToFloat(Octets.i32(data, from))));
    } else if (type == DataType.FLOAT64 && length == Double.BYTES) {
      real(Double.toString(Double.longBitsToDouble(Octets.i64(data, from))));
    } else if (type == DataType.BOOLEAN && length == 1) {
      out.add(
          data[from] == 1
              ? "true"
              : data[from] == 2 ? "false" : Integer.toString(data[from] & 0xFF));
    } else {
      return false;
    }
    return true;
  }

  private void real(String java) {
    if (Character.isDigit(java.charAt(java.length() - 1))) {
      out.add(java.replace('E', 'e'));
    } else {
      quote();
      out.add(java.equals("NaN") ? java : java.startsWith("-") ? "-inf" : "+inf");
      quote();
    }
  }

  private boolean structured(DataType type, byte[] data, int from) {
    switch (type) {
      case IPV4_ADDRESS -> ipv4(data, from);
      case IPV6_ADDRESS -> ipv6(data, from);
      case MAC_ADDRESS -> mac(data, from);
      case DATE_TIME_SECONDS -> time(Octets.unsigned(data, from, Integer.BYTES), 1, 0);
      case DATE_TIME_MILLISECONDS -> {
        long millis = Octets.i64(data, from);
        if (millis < 0 || millis / 1000 > LAST_SECOND_OF_9999) {
          return false;
        }
        time(millis, 1000, 3);
      }
      case DATE_TIME_MICROSECONDS ->
          time(NtpTime.toEpochMicros(Octets.i64(data, from)), 1_000_000, 6);
      case DATE_TIME_NANOSECONDS ->
          time(NtpTime.toEpochNanos(Octets.i64(data, from)), 1_000_000_000, 9);
      default -> {
        return false;
      }
    }
    return true;
  }

  private void ipv4(byte[] data, int from) {
    out.unsigned(data[from] & 0xFF);
    for (int i = 1; i < 4; i++) {
      out.add('.').unsigned(data[from + i] & 0xFF);
    }
  }

  /** RFC 5952: no leading zeros, and the first longest run of zero groups left out. */
  private void ipv6(byte[] data, int from) {
    int gapStart = -1;
    int gapLength = 1;
    for (int group = 0, zeros = 0; group < 8; group++) {
      zeros = Octets.u16(data, from + 2 * group) == 0 ? zeros + 1 : 0;
      if (zeros > gapLength) {
        gapStart = group + 1 - zeros;
        gapLength = zeros;
      }
    }
    for (int group = 0; group < 8; group++) {
      if (group == gapStart) {
        out.add(':').add(':');
        group += gapLength - 1;
      } else {
        if (group > 0 && (gapStart < 0 || group != gapStart + gapLength)) {
          out.add(':');
        }
        int value = Octets.u16(data, from + 2 * group);
        out.hex(value, (Integer.SIZE + 3 - Integer.numberOfLeadingZeros(value | 1)) / 4);
      }
    }
  }

  private void mac(byte[] data, int from) {
    out.hex(data[from], 2);
    for (int i = 1; i < 6; i++) {
      out.add(':').hex(data[from + i], 2);
    }
  }

  private void time(long ticks, long ticksPerSecond, int fractionDigits) {
    long seconds = Math.floorDiv(ticks, ticksPerSecond);
    long newDay = Math.floorDiv(seconds, SECONDS_PER_DAY);
    if (newDay != day) {
      day = newDay;
      date = (LocalDate.ofEpochDay(day) + "T").getBytes(US_ASCII);
    }
    long ofDay = seconds - day * SECONDS_PER_DAY;
    out.add(date)
        .digits(ofDay / 3600, 2)
        .add(':')
        .digits(ofDay / 60 % 60, 2)
        .add(':')
        .digits(ofDay % 60, 2);
    if (fractionDigits > 0) {
      out.add('.').digits(ticks - seconds * ticksPerSecond, fractionDigits);
    }
  }

  /** Exporters fill out fixed-length strings with zeros. Ill-formed UTF-8 becomes U+FFFD. */
  private void string(byte[] data, int from, int to) {
    int end = to;
    while (end > from && data[end - 1] == 0) {
      end--;
    }
    text(new String(data, from, end - from, UTF_8));
  }

  private void list(
      DataType type, byte[] data, int from, int to, Map<Integer, Template> templates) {
    String json = new Lists(data, templates).json(type, from, to);
    if (dialect == Dialect.JSON) {
      out.add(json);
    } else {
      text(json);
    }
  }

  private void text(String text) {
    out.add(
        switch (dialect) {
          case JSON -> Escapes.forJson(text);
          case CSV -> Escapes.forCsv(text);
          case TERMINAL -> Escapes.forTerminal(text);
        });
  }

  private void quote() {
    if (dialect == Dialect.JSON) {
      out.add('"');
    }
  }
}
