package dev.flowfold.cli;

import dev.flowfold.ipfix.BatchSink;

/** Where a command's records go. */
interface Target extends BatchSink, Lifecycle {}
