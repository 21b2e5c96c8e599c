/**
 * The MPC model, free of Flink: steps that read and write tables spread over p workers, packed into
 * rounds, and the way of each table from its writers to its readers.
 */
package io.flinkmpc.rounds;
