/**
 * Frames and their times: from capture files, from Linux's packet ring, or through pcap4j; and BPF
 * filters over them. It uses only {@code file}.
 */
package dev.flowfold.capture;
