/**
 * One-way delay and loss (RFC 5473 appendix A.2): each {@link dev.flowfold.delay.Point} puts its
 * reports in order, the correlator merges them, and each leg pairs and counts them. It uses only
 * {@code ipfix}.
 */
package dev.flowfold.delay;
