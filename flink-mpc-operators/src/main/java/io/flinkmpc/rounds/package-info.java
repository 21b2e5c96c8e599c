/**
 * The MPC model, free of Flink: steps that read and write tables spread over p workers, packed into
 * a chain of rounds with one exchange before each.
 */
package io.flinkmpc.rounds;
