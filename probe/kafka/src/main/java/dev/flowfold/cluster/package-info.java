/**
 * Aggregation and pairing as Kafka Streams applications. Records are shuffled by key or digest in
 * chunks, kept in a store by their time, and put through the local commands' own code once that is
 * over.
 */
package dev.flowfold.cluster;
