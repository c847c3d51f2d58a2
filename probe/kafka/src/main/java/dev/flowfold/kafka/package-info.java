/** Kafka as a transport: its clients' settings, topics, producing and consuming. */
package dev.flowfold.kafka;
