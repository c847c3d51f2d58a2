/** Frames and their times, from capture files. It uses only {@code file}. */
package dev.flowfold.capture;
