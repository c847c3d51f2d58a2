package dev.flowfold.transport;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;

/** TLS as RFC 7011 section 11 has it: both ends authenticated, and the collector by its name. */
final class Tls {
  private static final String[] VERSIONS = {"TLSv1.3", "TLSv1.2"};

  private Tls() {}

  static SslContext client(TlsFiles files) throws IOException {
    PrivateKey key = Pem.privateKey(files.key());
    return build(
        SslContextBuilder.forClient()
            .endpointIdentificationAlgorithm("HTTPS")
            .keyManager(key, chain(files, key)),
        files);
  }

  static SslContext server(TlsFiles files) throws IOException {
    PrivateKey key = Pem.privateKey(files.key());
    return build(
        SslContextBuilder.forServer(key, chain(files, key)).clientAuth(ClientAuth.REQUIRE), files);
  }

  /** What a failed handshake means to the person who set it up. */
  static String explain(Throwable failure) {
    String detail = String.valueOf(failure.getMessage());
    if (detail.contains("PKIX") || detail.contains("certification path")) {
      return detail.contains("validity check")
          ? "its certificate has expired or is not yet valid; renew it, or check the clocks"
          : "its certificate is not signed by the authority in --tls-ca";
    }
    if (detail.contains("No subject alternative") || detail.contains("No name matching")) {
      return "its certificate is for another name; use that name, or add this one to its"
          + " subjectAltName";
    }
    if (detail.contains("Empty client certificate")
        || detail.contains("Empty server certificate")) {
      return "it showed no certificate signed by the authority in --tls-ca";
    }
    if (detail.contains("certificate") || detail.contains("unknown_ca")) {
      return "it refused our certificate; check that its --tls-ca signs our --tls-cert, and the"
          + " name in it";
    }
    return failure instanceof NotSslRecordException
        ? "it does not speak TLS; check the scheme and the port"
        : "the TLS handshake failed (" + detail + ")";
  }

  private static SslContext build(SslContextBuilder builder, TlsFiles files) throws IOException {
    return builder
        .sslProvider(SslProvider.JDK)
        .protocols(VERSIONS)
        .trustManager(Pem.certificates(files.authority()))
        .build();
  }

  private static X509Certificate[] chain(TlsFiles files, PrivateKey key) throws IOException {
    X509Certificate[] chain = Pem.certificates(files.certificate());
    if (!belongTogether(key, chain[0])) {
      throw new IOException(
          files.key()
              + " is not the key of the certificate in "
              + files.certificate()
              + "; check --tls-key");
    }
    return chain;
  }

  private static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
    try {
      Signature signature =
          Signature.getInstance(
              switch (key.getAlgorithm()) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> key.getAlgorithm();
              });
      signature.initSign(key);
      signature.update((byte) 1);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      signature.update((byte) 1);
      return signature.verify(signed);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }
}
