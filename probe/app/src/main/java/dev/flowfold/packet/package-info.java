/** A reusable view of one frame's headers, read in place. It uses only {@code capture}. */
package dev.flowfold.packet;
