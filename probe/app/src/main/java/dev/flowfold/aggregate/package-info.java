/**
 * The Intermediate Aggregation Process of RFC 7015: flows in, one record for each key and interval
 * out. It uses {@code select}, {@code notation}, {@code file} and {@code ipfix}.
 */
package dev.flowfold.aggregate;
