/**
 * Selectors of packets (RFC 5475) and of flows (RFC 7014), and the expressions that both match by.
 * It uses {@code packet}, {@code notation} and {@code ipfix}.
 */
package dev.flowfold.select;
