/** The {@code flink-mpc} command: its subcommands, their options and their exit status. */
package io.flinkmpc.cli;
