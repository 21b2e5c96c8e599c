package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;

/**
 * What the busiest tasks of a job did.
 *
 * @param plan flink-mpc's algorithm, or the kinds of join that Flink SQL ran
 * @param tasks the parallelism of the widest vertex
 * @param mostReceived the most records that one task received
 * @param sumOfMostReceived the sum, over the stages, of the most that a task of the stage received;
 *     0 if it was not counted
 * @param mostProduced the most rows that one task produced
 * @param bytesShuffled the bytes that all tasks received together
 */
public record TaskLoad(
        String plan,
        int tasks,
        long mostReceived,
        long sumOfMostReceived,
        long mostProduced,
        long bytesShuffled)
        implements Serializable {}
