/**
 * All that the rest knows of Kafka: what the optional module offers, how it is found, and the
 * reading of a topic's records into batches. It loads nothing of Kafka's until an address asks for
 * it.
 */
package dev.flowfold.topic;
