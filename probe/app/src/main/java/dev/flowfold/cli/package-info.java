/** The command line: options, and the wiring of stages. No other package knows picocli. */
package dev.flowfold.cli;
