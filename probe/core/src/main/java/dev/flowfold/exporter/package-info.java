/**
 * The exporting end of one Transport Session: plain batches in, messages out, folded or not. It
 * keeps template ids and sequence numbers, is told the time, and has no socket. It uses {@code
 * ipfix} and {@code fold}.
 */
package dev.flowfold.exporter;
