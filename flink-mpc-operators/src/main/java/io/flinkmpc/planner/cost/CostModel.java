package io.flinkmpc.planner.cost;

import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Grid;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Prices the ways to join some relations, as a {@link Cost}. The optimizer uses it with estimates,
 * and an adaptive operator with what the job has measured.
 *
 * @param tuples IN
 * @param bytes the size of the input
 */
@Internal
public record CostModel(int workers, double tuples, double bytes) {
    public static CostModel of(List<Estimate> relations, int workers) {
        return new CostModel(
                workers,
                relations.stream().mapToDouble(Estimate::rows).sum(),
                relations.stream().mapToDouble(Estimate::bytes).sum());
    }

    /** The same model for another number of tuples of the same width. */
    public CostModel withTuples(double count) {
        return new CostModel(workers, Math.max(1, count), bytesOf(Math.max(1, count)));
    }

    /** The bytes of one worker's even share of the input. */
    double share() {
        return bytes / workers;
    }

    /** The price of a stage, whatever it moves. */
    double stage() {
        return Tuning.BLOCK_HEADER_BYTES * workers
                + Math.min(Tuning.MAX_STAGE_BYTES, Tuning.STAGE_FRACTION * share());
    }

    private double bytesOf(double count) {
        return count * bytes / tuples;
    }

    /** The highest peak load that meets the guarantee, for a join with at least so many results. */
    public double loadBound(double results) {
        return Math.max(
                Tuning.NEGLIGIBLE_LOAD,
                Tuning.LOAD_BOUND_FACTOR * (tuples + Math.sqrt(tuples * results)) / workers);
    }

    /** Of rounds that each spread the whole input evenly. */
    public Cost ofRounds(int rounds) {
        return Cost.of(rounds * (share() + stage()));
    }

    /** Of sending so many tuples in all, evenly spread. */
    Cost ofSending(double count) {
        return Cost.of(bytesOf(count) / workers);
    }

    /** Of one round in which every worker gets all tuples. */
    public Cost ofReplicating() {
        return Cost.of(bytes + stage());
    }

    /** What a plan that is chosen in the job is expected to cost, before anything is measured. */
    public Cost ofAdaptive() {
        return Cost.of(Tuning.READS_OF_ADAPTIVE * share() + Tuning.STAGES_OF_ADAPTIVE * stage());
    }

    /** Takes whether the order's results leave the job as they are, and are not summed. */
    public Cost ofOrder(
            JoinOrder order, List<Estimate> inputs, List<String> output, boolean enumerates) {
        return new JoinOrderCost(this, order, inputs, output).total(enumerates);
    }

    /** Of an order whose inputs have waited for a decision, and are already spread evenly. */
    public Cost ofWaitingOrder(JoinOrder order, List<Estimate> inputs, List<String> output) {
        JoinOrderCost cost = new JoinOrderCost(this, order, inputs, output);
        return new Cost(
                Tuning.READS_OF_WAITING_INPUTS * share() + cost.intermediateBytes() + stage(),
                cost.total(false).peakLoad());
    }

    public Cost ofGrid(Grid grid) {
        return new Cost(grid.bytes(), grid.load());
    }

    /** Of a grid whose cells count their results, and hand some over if they have too many. */
    public Cost ofRebalancedGrid(Grid grid) {
        return new Cost(Rebalancing.READS * grid.bytes(), grid.load());
    }

    /** The same after a semi-join reduction, whose counts show whether any will be handed over. */
    public Cost ofReducedGrid(Grid grid) {
        boolean isUneven = grid.imbalance() > Rebalancing.TOO_MANY;
        return new Cost(
                Rebalancing.READS * bytesOf(grid.load()),
                grid.load() * (isUneven ? Tuning.PEAK_OF_REBALANCING : 1));
    }

    /** Of the binary joins of some relations after a semi-join reduction, each with this load. */
    public Cost ofReducedJoins(int relations, double load) {
        return new Cost(Tuning.READS_OF_A_REDUCED_JOIN * (relations - 1) * bytesOf(load), load);
    }

    /** Of an algorithm with so many reads, and intermediate results of √(IN·OUT) tuples. */
    public Cost ofPaperJoin(int reads, double results) {
        return Cost.of(share() * (reads + Math.sqrt(results / tuples)));
    }

    /** Of the worst-case optimal triangle join. */
    public Cost ofTriangleJoin(double load) {
        return Cost.of(
                Tuning.READS_OF_TRIANGLE_SPLITS * share()
                        + Tuning.PEAK_ROUNDS_OF_A_TRIANGLE * bytesOf(load));
    }

    /** Whether that join can beat a grid, which copies most tuples p^(2/3) times around a hub. */
    public boolean triangleJoinCanPay() {
        double root = StrictMath.cbrt(workers);
        return root * root
                > Tuning.READS_OF_TRIANGLE_SPLITS + Tuning.PEAK_ROUNDS_OF_A_TRIANGLE * root;
    }

    /** Whether an algorithm with so many reads can cost less than broadcasting everything. */
    public boolean canPay(int reads) {
        return reads < workers;
    }

    /**
     * Whether the estimates show a join so large that a grid with this load meets the guarantee, on
     * an input so small that a wrong estimate would cost less than the idle rounds of a reduction.
     */
    public boolean gridNeedsNoFallback(double load, double results) {
        return load <= loadBound(Tuning.RELIABLE_RESULTS * results)
                && bytesOf(load) <= Tuning.READS_WITH_REDUCTION * Tuning.IDLE_TASK_BYTES;
    }

    /**
     * Whether no key of a hash join can upset the balance. With n equal keys a worker, the fullest
     * of p has about √(2·ln p / n) more results than the mean.
     *
     * @param keyTuples the most tuples that one key has
     * @param keyResults the most results that one key has
     */
    public boolean hashesEvenly(double keyTuples, double keyResults) {
        double harmlessResults =
                Tuning.EVEN_FROM_RESULTS
                        * Tuning.HASHED_IMBALANCE
                        * Tuning.HASHED_IMBALANCE
                        / (2 * StrictMath.log(workers));
        double harmlessTuples = Tuning.HARMLESS_KEY_FRACTION * tuples / workers;
        return keyResults <= harmlessResults
                && keyTuples <= Math.max(Tuning.FEW_RESULTS / 2, harmlessTuples);
    }

    /**
     * Whether a group join into a relation costs less with skew handling than hashed on its key.
     */
    public static boolean skewHandlingPays(Estimate relation, List<String> key, int workers) {
        CostModel model = of(List.of(relation), workers);
        double excess =
                workers == 1 || relation.maxDegree(key) <= 1
                        ? 0
                        : relation.excessIfHashed(key, workers);
        return model.bytesOf(excess) > (Tuning.READS_OF_A_SKEW_GROUP_JOIN - 1) * model.share();
    }

    /**
     * Whether even sorting all of some relations at one worker, the worst that a hot key can do to
     * a group join, costs less than the two stages of skew handling.
     */
    public static boolean isTooSmallForSkewHandling(List<Estimate> relations) {
        return relations.stream().allMatch(Estimate::sized)
                && relations.stream().mapToDouble(Estimate::rows).sum()
                        <= Tuning.ROWS_WORTH_TWO_STAGES;
    }

    /**
     * Whether broadcasting another relation is cheaper than the reads and the stages of measuring
     * and shuffling this model's, and adds no load that matters.
     */
    public boolean broadcastPays(Estimate build, long negligibleLoad) {
        double shuffling =
                Tuning.READS_OF_ADAPTIVE * share()
                        + Tuning.STAGES_OF_A_SHUFFLE * Tuning.IDLE_TASK_BYTES;
        return build.sized()
                && build.rows() <= negligibleLoad
                && build.rows() * Tuning.FAR_SMALLER <= tuples
                && build.bytes() <= shuffling;
    }

    /**
     * The most keys that a runtime filter on this model's relation can repay, when each task gets
     * all of them.
     */
    public long keysWorthSending(boolean sized, long negligibleLoad) {
        if (!sized) {
            return Math.min(Tuning.KEYS_FOR_AN_UNKNOWN_SIZE, negligibleLoad);
        }
        return (long)
                Math.min(
                        Tuning.MAX_BROADCAST_ROWS,
                        Tuning.KEYS_FOR_A_TUPLE
                                * tuples
                                / Math.max(workers, Tuning.KEYS_FOR_A_TUPLE * Tuning.FAR_SMALLER));
    }

    /** Whether sending one side to all workers leaves their load within twice an even share. */
    public static boolean mayBroadcast(Estimate build, Estimate probe, int workers) {
        return workers == 1
                || (build.sized()
                        && build.rows() <= Tuning.MAX_BROADCAST_ROWS
                        && (build.rows() <= Tuning.ALWAYS_BROADCAST_ROWS
                                || build.rows() * (workers - 1) <= probe.rows()));
    }
}
