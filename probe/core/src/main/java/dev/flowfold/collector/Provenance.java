package dev.flowfold.collector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.flowfold.ipfix.Batch;
import dev.flowfold.ipfix.Element;
import dev.flowfold.ipfix.Field;
import dev.flowfold.ipfix.Iana;
import dev.flowfold.ipfix.Octets;
import dev.flowfold.ipfix.Origin;
import dev.flowfold.ipfix.Series;
import dev.flowfold.ipfix.Template;
import dev.flowfold.ipfix.VariableLength;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Whose a domain's records are, in the elements of RFC 7119 sections 5 and 6. */
final class Provenance {

  private final Origin origin;
  private final List<Field> fields = new ArrayList<>();
  private final byte[] tag;

  Provenance(Origin origin, int originalDomain) {
    this.origin = origin;
    InetSocketAddress peer = origin.peer();
    byte[] address = peer == null ? new byte[0] : peer.getAddress().getAddress();
    if (peer != null) {
      fields.add(Field.of("originalExporterIPv" + (address.length == 4 ? 4 : 6) + "Address"));
    }
    fields.add(Field.of(Element.of(0, Iana.ORIGINAL_OBSERVATION_DOMAIN_ID)));
    ByteArrayOutputStream values = new ByteArrayOutputStream();
    values.writeBytes(address);
    values.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(originalDomain).array());
    if (peer == null) {
      // A file has no address, so its name stands in.
      fields.add(Field.of("observationDomainName"));
      byte[] name = origin.name().getBytes(UTF_8);
      byte[] prefixed = new byte[name.length + 3];
      values.write(prefixed, 0, VariableLength.put(prefixed, 0, name));
    } else {
      fields.add(Field.of("exporterTransportPort"));
      values.writeBytes(ByteBuffer.allocate(Short.BYTES).putShort((short) peer.getPort()).array());
    }
    tag = values.toByteArray();
  }

  /** Whether an earlier mediator has said so already, which must then stand (section 6). */
  static boolean isIn(Template template) {
    return template.has(Iana.ORIGINAL_OBSERVATION_DOMAIN_ID);
  }

  /** The values of the fields that {@link #tagged} adds. */
  byte[] tag() {
    return tag;
  }

  Template tagged(Template template) {
    List<Field> longer = new ArrayList<>(template.fields());
    longer.addAll(fields);
    return new Template(template.scopeCount(), longer);
  }

  /** Fills a batch with the options record that says whose that domain is. */
  void announce(int domain, Batch batch) {
    batch.reset(Series.of(origin, domain, tagged(Template.options(1, "observationDomainId"))));
    int at = batch.claim(Integer.BYTES + tag.length);
    Octets.put32(batch.data(), at, domain);
    System.arraycopy(tag, 0, batch.data(), at + Integer.BYTES, tag.length);
  }
}
