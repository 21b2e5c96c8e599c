package io.flinkmpc.rounds;

import java.io.Serializable;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * The bytes that a plan expects before the job, which decide how many tasks its light rounds get.
 * Each is infinite where it is unknown.
 *
 * @param input of all inputs
 * @param lastRound of the partial groups that the last round sums
 * @param afterGrowth the rounds that can get far more than the input
 */
@Internal
public record Volumes(double input, double lastRound, Set<Integer> afterGrowth)
        implements Serializable {}
