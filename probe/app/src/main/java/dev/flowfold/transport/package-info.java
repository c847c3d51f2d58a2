/**
 * Moves whole messages to and from files and the network, and says whether it is reliable and how
 * large they may be. It knows nothing of records.
 */
package dev.flowfold.transport;
