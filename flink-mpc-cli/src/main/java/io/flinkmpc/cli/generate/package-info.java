/** The {@code generate} command: writes the paper's hard instances and Zipf data as CSV files. */
package io.flinkmpc.cli.generate;
