/**
 * The collecting end of one Transport Session: messages in, plain batches out. It keeps templates,
 * definitions and sequence numbers, is told the time, and has no socket. It uses {@code ipfix} and
 * {@code fold}.
 */
package dev.flowfold.collector;
