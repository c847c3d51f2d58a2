/**
 * RFC 5473. {@link dev.flowfold.fold.Folder} moves repeated runs of fields behind ids, and {@link
 * dev.flowfold.fold.Unfolder} puts them back. It knows templates and records, never packets,
 * messages or sockets, and uses only {@code ipfix}.
 */
package dev.flowfold.fold;
