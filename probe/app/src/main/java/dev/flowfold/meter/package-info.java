/**
 * The Metering Process: frames in, batches of flows or packet reports out. It allocates nothing for
 * a packet, and uses {@code capture}, {@code packet} and {@code ipfix}.
 */
package dev.flowfold.meter;
