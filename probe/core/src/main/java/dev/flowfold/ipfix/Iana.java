package dev.flowfold.ipfix;

/** The ids of the elements whose meaning several packages depend on. */
public final class Iana {
  public static final int FLOW_END_SYS_UP_TIME = 21;
  public static final int FLOW_START_SYS_UP_TIME = 22;
  public static final int COMMON_PROPERTIES_ID = 137;
  public static final int TEMPLATE_ID = 145;
  public static final int OBSERVATION_DOMAIN_ID = 149;
  public static final int FLOW_START_DELTA_MICROSECONDS = 158;
  public static final int FLOW_END_DELTA_MICROSECONDS = 159;
  public static final int SYSTEM_INIT_TIME_MILLISECONDS = 160;
  public static final int PADDING_OCTETS = 210;
  public static final int IP_TOTAL_LENGTH = 224;
  public static final int DIGEST_HASH_VALUE = 326;
  public static final int ORIGINAL_FLOWS_PRESENT = 375;
  public static final int ORIGINAL_OBSERVATION_DOMAIN_ID = 405;

  private Iana() {}
}
