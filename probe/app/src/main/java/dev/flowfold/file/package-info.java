/**
 * Files and standard streams: what kind one is, its compression, and its failures put as sentences.
 * The compression libraries are used here alone, and loaded only when a file needs them.
 */
package dev.flowfold.file;
