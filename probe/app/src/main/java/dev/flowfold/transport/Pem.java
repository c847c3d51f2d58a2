package dev.flowfold.transport;

import dev.flowfold.file.Reasons;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/** Reads certificates and private keys from PEM files, in the forms that OpenSSL writes. */
final class Pem {
  private static final int MAX_OCTETS = 4 << 20;
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----([^-]*)-----END \\1-----");

  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final int FIRST_TAGGED = 0xA0;
  private static final String VERSION_0 = "020100";
  private static final String RSA_ALGORITHM = "06092a864886f70d0101010500";
  private static final String EC_ALGORITHM = "06072a8648ce3d0201";

  private record Block(String label, String base64) {
    byte[] der() {
      return Base64.getMimeDecoder().decode(base64);
    }
  }

  private Pem() {}

  static X509Certificate[] certificates(Path file) throws IOException {
    List<X509Certificate> found = new ArrayList<>();
    try {
      for (Block block : blocks(file)) {
        if (block.label.equals("CERTIFICATE")) {
          InputStream der = new ByteArrayInputStream(block.der());
          found.add(
              (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(der));
        }
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(file + " holds a damaged certificate; make it again", e);
    }
    if (found.isEmpty()) {
      throw new IOException(file + " holds no PEM certificate; it needs a BEGIN CERTIFICATE block");
    }
    return found.toArray(new X509Certificate[0]);
  }

  static PrivateKey privateKey(Path file) throws IOException {
    for (Block block : blocks(file)) {
      for (String algorithm :
          block.label.endsWith("PRIVATE KEY") ? List.of("RSA", "EC", "EdDSA") : List.<String>of()) {
        try {
          return KeyFactory.getInstance(algorithm)
              .generatePrivate(new PKCS8EncodedKeySpec(pkcs8(block)));
        } catch (GeneralSecurityException
            | IllegalArgumentException
            | IndexOutOfBoundsException e) {
          // It may be a key of the next algorithm.
        }
      }
    }
    throw new IOException(
        file
            + " holds no RSA, EC or Ed25519 private key in PEM without a passphrase; 'openssl pkey'"
            + " removes one");
  }

  /** Java reads only PKCS #8, which is the older forms with their algorithm named in front. */
  private static byte[] pkcs8(Block block) {
    byte[] der = block.der();
    HexFormat hex = HexFormat.of();
    String algorithm =
        switch (block.label) {
          case "RSA PRIVATE KEY" -> RSA_ALGORITHM;
          case "EC PRIVATE KEY" -> EC_ALGORITHM + hex.formatHex(curveOf(der));
          default -> "";
        };
    return algorithm.isEmpty()
        ? der
        : hex.parseHex(
            tagged(
                SEQUENCE,
                VERSION_0
                    + tagged(SEQUENCE, algorithm)
                    + tagged(OCTET_STRING, hex.formatHex(der))));
  }

  /** The curve's identifier in an ECPrivateKey (RFC 5915), whose fields before it are short. */
  private static byte[] curveOf(byte[] der) {
    int at = der[1] < 0 ? 2 + (der[1] & 0x7F) : 2;
    while ((der[at] & 0xFF) != FIRST_TAGGED) {
      at += 2 + (der[at + 1] & 0x7F);
    }
    return Arrays.copyOfRange(der, at + 2, at + 2 + der[at + 1]);
  }

  private static String tagged(int tag, String hex) {
    int length = hex.length() / 2;
    return String.format(
        length < 0x80 ? "%02x%02x%s" : length < 0x100 ? "%02x81%02x%s" : "%02x82%04x%s",
        tag,
        length,
        hex);
  }

  private static List<Block> blocks(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      // Without its zeros, UTF-16 as Windows saves it reads like ASCII.
      String text =
          new String(in.readNBytes(MAX_OCTETS), StandardCharsets.ISO_8859_1).replace("\0", "");
      return BLOCK
          .matcher(text)
          .results()
          .map(found -> new Block(found.group(1), found.group(2)))
          .toList();
    } catch (IOException e) {
      throw Reasons.cannot("read", file.toString(), e);
    }
  }
}
