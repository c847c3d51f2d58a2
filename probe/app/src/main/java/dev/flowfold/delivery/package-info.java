/**
 * Gets batches to a destination on a thread of its own: it queues them unfolded, spools them while
 * the destination is away, and opens a new Transport Session after a failure or to rotate a file.
 * It joins {@code exporter} to {@code transport}.
 */
package dev.flowfold.delivery;
