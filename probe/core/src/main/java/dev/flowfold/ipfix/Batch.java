package dev.flowfold.ipfix;

import java.util.Arrays;

/**
 * Records of one series, end to end in their plain wire form: the currency between stages. Its
 * owner reuses it, so a stage that is handed one copies what it wants to keep.
 */
public final class Batch {
  /** The size at which a source should hand a batch on. */
  public static final int FULL_OCTETS = 32 * 1024;

  private Series series;
  private long exportTimeSeconds;
  private byte[] data = new byte[256];
  private int length;
  private int count;

  public Batch(Series series) {
    this.series = series;
  }

  /** A batch that is yet to be given a series. */
  public static Batch blank() {
    return new Batch(Series.of(Origin.METER, 0, Template.of()));
  }

  /** Empties the batch and gives it to another series. */
  public void reset(Series newSeries) {
    series = newSeries;
    clear();
  }

  public void clear() {
    length = 0;
    count = 0;
  }

  public Series series() {
    return series;
  }

  public Template template() {
    return series.template();
  }

  /** The Export Time of the message that carried the records, or the meter's time. */
  public long exportTimeSeconds() {
    return exportTimeSeconds;
  }

  public void exportTimeSeconds(long seconds) {
    exportTimeSeconds = seconds;
  }

  /** The records, from index 0 to {@link #length}. Adding a record may replace the array. */
  public byte[] data() {
    return data;
  }

  public int length() {
    return length;
  }

  public int count() {
    return count;
  }

  public boolean isEmpty() {
    return count == 0;
  }

  public boolean isFull() {
    return length >= FULL_OCTETS;
  }

  /** Where the record at {@code offset} ends and the next begins. */
  public int next(int offset) {
    return series.template().recordEnd(data, offset, length);
  }

  /**
   * Adds a record for the caller to fill in, and returns its offset in {@link #data}. There is room
   * after it for {@link Octets#append}.
   */
  public int claim(int recordLength) {
    return claim(recordLength, 1);
  }

  public void add(byte[] source, int offset, int recordLength) {
    addAll(source, offset, recordLength, 1);
  }

  /** Adds a record whose fields are all numbers of at most eight octets. */
  public void addNumbers(long... values) {
    int at = claim(template().minimumLength());
    for (int i = 0; i < values.length; i++) {
      Octets.append(data, at, template().field(i).length(), values[i]);
      at += template().field(i).length();
    }
  }

  /** Adds several records that lie end to end. */
  public void addAll(byte[] source, int offset, int octets, int records) {
    int at = claim(octets, records);
    System.arraycopy(source, offset, data, at, octets);
  }

  public void copyFrom(Batch other) {
    copyFrom(other, other.series);
  }

  /** Takes another's records as those of a series with the same layout. */
  public void copyFrom(Batch other, Series as) {
    reset(as);
    exportTimeSeconds = other.exportTimeSeconds;
    addAll(other.data, 0, other.length, other.count);
  }

  private int claim(int octets, int records) {
    int offset = length;
    length += octets;
    count += records;
    if (length + Long.BYTES > data.length) {
      data = Arrays.copyOf(data, length + Math.max(Long.BYTES, offset / 2));
    }
    return offset;
  }
}
