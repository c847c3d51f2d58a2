package dev.flowfold.ipfix;

/** What an element's values mean (RFC 7012 section 3.2), as far as combining them depends on it. */
public enum Semantics {
  DEFAULT,
  DELTA_COUNTER,
  TOTAL_COUNTER,
  FLAGS
}
