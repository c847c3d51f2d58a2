/**
 * Records as text: tables, JSON lines, CSV, and the report on a file's wire form. Whatever came
 * from the network is escaped here. It uses {@code ipfix} and {@code fold}.
 */
package dev.flowfold.render;
