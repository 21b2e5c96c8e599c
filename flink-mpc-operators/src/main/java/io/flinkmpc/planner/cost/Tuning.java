package io.flinkmpc.planner.cost;

import org.apache.flink.annotation.Internal;

/**
 * Every tuned number of the planner, with its reason. They can change which plan runs, and never
 * its rows. A <i>read</i> is one pass of the whole input through an exchange.
 */
@Internal
public final class Tuning {
    // The price of a stage

    /** The bytes of the headers of the blocks that a worker gets from each sender. */
    static final int BLOCK_HEADER_BYTES = 64;

    /** A stage's barrier and its writing to disk cost this fraction of a worker's input. */
    static final double STAGE_FRACTION = 0.1;

    /** On large inputs a stage's own cost stops growing, at about the time of so many bytes. */
    static final double MAX_STAGE_BYTES = 4 << 20;

    /** A task that does nothing takes about as long as moving and joining this many bytes. */
    static final double IDLE_TASK_BYTES = 128 << 10;

    /** Sorting so many tuples at one worker takes about as long as two stages. */
    static final double ROWS_WORTH_TWO_STAGES = 250_000;

    // The guarantees on load and on balance

    /** The peak load stays within this many times IN/p + √(IN·OUT)/p. */
    static final int LOAD_BOUND_FACTOR = 2;

    /** A load of so many tuples is too small to be worth bounding. */
    static final double NEGLIGIBLE_LOAD = 1000;

    /** With fewer input tuples than this times p², statistics can outweigh them. */
    public static final double TUPLES_FOR_STATISTICS = 100;

    /** Output is guaranteed to be even from so many results a worker on. */
    public static final double EVEN_FROM_RESULTS = 10_000;

    /** The busiest worker may then emit this many times the mean. */
    public static final double MAX_IMBALANCE = 1.5;

    /** Of that margin, hashing whole keys may use this much of the mean. */
    static final double HASHED_IMBALANCE = 0.45;

    /** So many results of one tuple cannot upset the balance of a large output. */
    public static final double FEW_RESULTS = 128;

    /** A key with this fraction of a worker's input or less hashes evenly enough. */
    static final double HARMLESS_KEY_FRACTION = 1.0 / 32;

    /** A heavy value's output may be misjudged by so many times the noise of a cell's sample. */
    public static final int SAMPLE_DEVIATIONS = 4;

    // What each kind of join moves

    /** Hashed tuples reach the busiest worker about this much more often than the mean. */
    static final double HASHING_OVERHEAD = 1.05;

    /** A skew join has a round each to count, to place and to join, and heavy keys pass all. */
    static final int ROUNDS_OF_A_SKEW_JOIN = 3;

    /** A group join that handles skew moves about twice the bytes of a hashed one. */
    static final int READS_OF_A_SKEW_GROUP_JOIN = 2;

    /** The reads of a plan that is chosen in the job, its samples included. */
    static final int READS_OF_ADAPTIVE = 4;

    /** The rounds before such a plan starts. */
    static final int STAGES_OF_ADAPTIVE = 3;

    /**
     * The reads of binary joins there: relations that wait for a later join stop at earlier ones.
     */
    static final double READS_OF_WAITING_INPUTS = 1.3;

    /** The reads of a semi-join reduction and of the joins after it. */
    public static final int READS_WITH_REDUCTION = 12;

    /** The reads of a hierarchical join with one level of keys, which needs no reduction. */
    public static final int READS_WITHOUT_REDUCTION = 4;

    /** Each binary join after a reduction moves its tuples about this often. */
    static final double READS_OF_A_REDUCED_JOIN = 1.5;

    /** The peak load of a grid grows by about this factor where its output has to be evened out. */
    static final double PEAK_OF_REBALANCING = 1.5;

    /** The worst-case optimal triangle join reads its input twice more than a grid does. */
    static final int READS_OF_TRIANGLE_SPLITS = 2;

    /** About so many of that join's rounds have its peak load. */
    static final int PEAK_ROUNDS_OF_A_TRIANGLE = 2;

    /** The reads of a cyclic join by parts: its semi-joins, and the join of the parts. */
    public static final int READS_BY_PARTS = 4;

    /** Separating heavy from light keys takes two more reads, and has to save twice that. */
    static final int READS_OF_A_KEY_SPLIT = 4;

    // Broadcasts

    /** Each worker indexes all broadcast tuples, and more than these would seldom fit its heap. */
    public static final double MAX_BROADCAST_ROWS = 4_000_000;

    /** A relation of so many rows is small enough to broadcast at any p. */
    static final double ALWAYS_BROADCAST_ROWS = 256;

    /**
     * An end of the query is preferred as the probe side if it has this much of the largest
     * relation's bytes. A tuple in the middle could have hot keys on both sides.
     */
    public static final double NEARLY_LARGEST = 0.5;

    /** A relation is a dimension of another only if that has so many times its rows. */
    static final double FAR_SMALLER = 4;

    /**
     * The stages that a relation adds to a plan if it is not broadcast: its samples, and a skew
     * join.
     */
    static final int STAGES_OF_A_SHUFFLE = 5;

    // Runtime filters

    /** Fewer tuples than these move faster than a filter for them. */
    public static final double ROWS_WORTH_A_FILTER = 10_000;

    /** Sending and indexing so many keys costs about half of what shuffling a tuple does. */
    static final double KEYS_FOR_A_TUPLE = 2;

    /**
     * These take a task a few milliseconds, which is little to lose on a relation of unknown size.
     */
    static final long KEYS_FOR_AN_UNKNOWN_SIZE = 100_000;

    /** Tasks are provided for at least this fraction of the tuples that runtime filters read. */
    public static final double MIN_FILTER_SELECTIVITY = 0.1;

    // Limits on the search and on the size of a job

    /**
     * The most numbers of broadcast relations that are tried, which keeps the search polynomial.
     */
    public static final int MAX_BROADCAST_SETS = 12;

    /** The rounds of the output-optimal join grow with the square of its relations. */
    public static final int MAX_RELATIONS_FOR_OUTPUT_OPTIMAL = 8;

    /** A semi-join reduction adds rounds for each level of the join tree, even if it stays idle. */
    public static final int MAX_RELATIONS_FOR_REDUCTION = 16;

    /** A cyclic part expected to be this many times another waits for it, which may cut it down. */
    public static final int FAR_LARGER_PART = 16;

    /** Inner joins go before an outer or semi join if they leave less than this of its side. */
    public static final double SELECTIVE_JOIN = 0.5;

    /** A join grows if it is expected to have so many results for each input tuple. */
    static final double GROWING_JOIN = 4;

    /** Keys that give this many results a tuple or fewer are not worth sketching for skew. */
    static final int SPARSE_RESULTS = 2;

    /** A key with this fraction of a worker's input, or more, is not left to one owner. */
    static final double HOT_KEY_FRACTION = 0.25;

    // Which alternative's tuples skip the rounds before their own

    /** A grid is the likeliest choice, so its tuples go straight to their round. */
    public static final double GRID_WEIGHT = 100;

    /** Binary joins are the next likeliest. */
    public static final double BINARY_WEIGHT = 10;

    // Estimates

    /** A relation of unknown size is taken to be this large, and so is never broadcast. */
    static final double UNKNOWN_ROWS = 1e8;

    /** A key whose typical degree is at most this joins like a unique one. */
    static final double NEARLY_UNIQUE = 1.1;

    /** Summing a relation does not pay where it is expected to keep this much of it. */
    static final double MOSTLY_DISTINCT = 0.5;

    /** The selectivity of a constant in a column whose distinct values are unknown. */
    public static final double CONSTANT_SELECTIVITY = 0.25;

    /** Distinct values are mostly counted by a sketch, so this fraction of the rows may be all. */
    public static final double NEARLY_ALL_DISTINCT = 0.97;

    /** Columns depend on one another, so a compound key needs this many combinations a row. */
    public static final double COMBINATIONS_PER_ROW = 100;

    /** An estimate of OUT from distinct values is relied on only up to this fraction. */
    static final double RELIABLE_RESULTS = 0.25;

    /** Tasks are provided for up to four times the rows that a filter is expected to keep. */
    public static final double MIN_SELECTIVITY = 0.25;

    private Tuning() {}
}
