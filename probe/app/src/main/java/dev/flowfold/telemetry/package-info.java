/**
 * The one catalogue of counters, and the summary and statistics file made from it. It reads the
 * stages, which do not know it.
 */
package dev.flowfold.telemetry;
