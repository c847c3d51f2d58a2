package dev.flowfold.fold;

import dev.flowfold.ipfix.Message;
import dev.flowfold.ipfix.Octets;

/**
 * The price in octets of everything that the analyzer chooses between.
 *
 * @param lossy whether definitions and templates are repeated, as over UDP, and never withdrawn
 * @param fixedIdSize the width of every id, or 0
 * @param windows over how many windows a template may pay for itself
 * @param last whether the stream ends with this window, so that nothing will be withdrawn or reused
 */
record CostModel(boolean lossy, int fixedIdSize, int windows, boolean last) {
  /** Over UDP a definition, too, goes three times: twice at first, and as one refresh. */
  private static final int LOSSY_COPIES = IdRules.Lossy.COPIES;

  private static final int MOST_WINDOWS = 16;
  private static final int ID_SPECIFIER = 4;

  /** A series that has lasted so many windows is expected to last as many again. */
  CostModel after(long earlierWindows) {
    int expected = last ? 1 : (int) Math.min(earlierWindows + 1, MOST_WINDOWS);
    return new CostModel(lossy, fixedIdSize, expected, last);
  }

  int idOctets(long id) {
    return fixedIdSize > 0 ? fixedIdSize : Octets.unsignedLength(id);
  }

  /** Sending a definition, and in time withdrawing or refreshing it. */
  double definition(double valueOctets, int idOctets) {
    if (lossy) {
      return (valueOctets + idOctets) * (last ? LOSSY_COPIES - 1 : LOSSY_COPIES);
    }
    return valueOctets + idOctets + (last ? 0 : idOctets);
  }

  /** What defining a value saves over leaving its uses in line; negative for a loss. */
  double gain(double uses, double valueOctets, int idOctets) {
    return uses * (valueOctets - idOctets) - definition(valueOctets, idOctets);
  }

  /** This window's share of announcing a template with that many octets of field specifiers. */
  double template(int specifierOctets) {
    return (8.0 + specifierOctets) * (lossy ? LOSSY_COPIES : 1) / windows;
  }

  /** Opening that many sets. */
  double sets(double count) {
    return Message.SET_HEADER_LENGTH * count;
  }

  /** What a run costs before it saves anything, less the specifiers that its id replaces. */
  double run(int specifierOctets) {
    return template(2 + ID_SPECIFIER + specifierOctets)
        + sets(1)
        + template(ID_SPECIFIER)
        - template(specifierOctets);
  }
}
