/** The benchmark command and its subcommands. */
package io.flinkmpc.benchmarks;
