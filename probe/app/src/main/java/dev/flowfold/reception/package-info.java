/**
 * Collects from the network: a collector session for each peer of a listener, with the clock that
 * they need. It joins {@code transport} to {@code collector}.
 */
package dev.flowfold.reception;
