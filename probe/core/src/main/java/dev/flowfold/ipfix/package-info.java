/**
 * The IPFIX vocabulary of RFC 7011: elements, templates, batches of records, and reading and
 * building messages. It does no I/O and uses no other package.
 */
package dev.flowfold.ipfix;
