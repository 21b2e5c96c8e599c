package io.flinkmpc.planner;

import java.util.List;

/**
 * What {@code auto} minimises and what it promises. A plan costs its path bytes, the sum over the
 * rounds of the most that one worker receives, and a price for each stage.
 *
 * @param tuples IN
 * @param bytes the size of the input
 */
record Costs(int workers, double tuples, double bytes) {
    /** About how often a counting sweep and the joins after it move each tuple. */
    static final int READS_WITH_SWEEP = 12;

    /** About how often a plan that is chosen in the job moves each tuple, samples included. */
    private static final int READS_WITH_GATE = 4;

    /** The rounds before such a plan starts. */
    private static final int STAGES_OF_A_GATE = 3;

    /** Output is promised to be even from so many results a worker on. */
    static final double EVEN_FROM = 10_000;

    /** By how much of the mean the busiest worker's hashed keys may then exceed it. */
    private static final double HASHED_EXCESS = 0.45;

    /** So many results of one tuple cannot upset the balance of a large output. */
    static final double FEW_RESULTS = 128;

    /** Hashed tuples reach the busiest worker about this much more often than the mean. */
    static final double HASHING = 1.05;

    /** A task that does nothing takes about as long as moving and joining this many bytes. */
    static final double TASK_BYTES = 128 << 10;

    /** The peak stays within this many times IN/p + √(IN·OUT)/p. */
    private static final int BOUND_FACTOR = 2;

    /** A load that is too small to be worth bounding. */
    private static final double TRIFLE = 1000;

    /** The headers of the blocks that a worker gets from each sender. */
    private static final int FRAMING = 64;

    /** A stage costs this part of a worker's input: its barrier, and writing to disk. */
    private static final double STAGE_PART = 0.1;

    private static final double MOST_FOR_A_STAGE = 4 << 20;

    static Costs of(List<Estimate> relations, int workers) {
        return new Costs(
                workers,
                relations.stream().mapToDouble(Estimate::rows).sum(),
                relations.stream().mapToDouble(Estimate::bytes).sum());
    }

    /** The bytes of one worker's even share of the input. */
    double share() {
        return bytes / workers;
    }

    double stage() {
        return FRAMING * workers + Math.min(MOST_FOR_A_STAGE, STAGE_PART * share());
    }

    /** Of one round in which every worker gets all tuples. */
    double ofReplicating() {
        return bytes + stage();
    }

    /** What a plan that is chosen in the job is expected to cost. */
    double ofMeasuring() {
        return READS_WITH_GATE * share() + STAGES_OF_A_GATE * stage();
    }

    /**
     * The most results of a key that may be hashed. With n equal keys a worker, the fullest of p
     * has about √(2·ln p / n) more than the mean.
     */
    static double harmlessResults(int workers) {
        return EVEN_FROM * HASHED_EXCESS * HASHED_EXCESS / (2 * StrictMath.log(workers));
    }

    /** Whether a peak load keeps the promise for a join with at least so many results. */
    boolean admits(double peak, double results) {
        return peak
                <= Math.max(
                        TRIFLE, BOUND_FACTOR * (tuples + Math.sqrt(tuples * results)) / workers);
    }

    /** Whether an algorithm that moves each tuple so often can cost less than broadcasting all. */
    static boolean canPay(double reads, int workers) {
        return reads < workers;
    }
}
