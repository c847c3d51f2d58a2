/**
 * What people type: quantities, address prefixes, a method with its settings, and text files as
 * editors save them. A mistake is an {@link IllegalArgumentException} whose message is a sentence.
 * It uses only {@code ipfix} and {@code file}.
 */
package dev.flowfold.notation;
