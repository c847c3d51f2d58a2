package dev.flowfold.transport;

import java.nio.file.Path;

/** The PEM files with which one end of a TLS session proves itself and checks the other. */
public record TlsFiles(Path certificate, Path key, Path authority) {}
