package dev.flowfold.meter;

/**
 * What a packet's digest covers.
 *
 * @param octets how much of what follows the IP headers
 * @param bits 64, or 32 for the lower half
 * @param acrossNat whether addresses and ports are left out
 */
public record DigestOptions(int octets, int bits, boolean acrossNat) {
  public static final DigestOptions USUAL = new DigestOptions(32, Long.SIZE, false);
}
