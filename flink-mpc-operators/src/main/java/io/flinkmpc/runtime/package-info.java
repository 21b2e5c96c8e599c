/**
 * Runs a plan of rounds on Flink: a scan chained to each input, then one vertex for each round
 * behind a custom partitioning. Flink does all scheduling, transport and recovery.
 */
package io.flinkmpc.runtime;
