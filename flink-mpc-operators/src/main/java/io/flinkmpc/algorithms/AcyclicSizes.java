package io.flinkmpc.algorithms;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Consumer;

/** The intermediate results that an {@link AcyclicJoin} will have, and its load from them. */
final class AcyclicSizes {
    private final SemiJoinReduction reduction;
    private final GlobalSums intermediates;

    /**
     * The sizes from which the load is predicted.
     *
     * @param heavyInputs the inputs of the last joins of steps 2 and 3.1
     * @param lightJoin the result of step 3.2.1
     * @param lightOutput the results of the whole join that step 3.2 gives
     * @param extended by relation: its tuples, each joined with all but its largest extension
     */
    private record Sizes(
            double heavyInputs, double lightJoin, double lightOutput, double[] extended) {
        static int width(int relations) {
            return 3 + relations;
        }

        static Sizes of(double[] row) {
            return new Sizes(row[0], row[1], row[2], Arrays.copyOfRange(row, 3, row.length));
        }

        void copyTo(double[] row) {
            System.arraycopy(new double[] {heavyInputs, lightJoin, lightOutput}, 0, row, 0, 3);
            System.arraycopy(extended, 0, row, 3, extended.length);
        }
    }

    private AcyclicSizes(SemiJoinReduction reduction, GlobalSums intermediates) {
        this.reduction = reduction;
        this.intermediates = intermediates;
    }

    /** Adds the step that measures. */
    static AcyclicSizes of(PlanBuilder plan, HeavyChildren split) {
        SemiJoinReduction reduction = split.reduction();
        List<Table> reads =
                Relation.concat(
                        Relation.tables(reduction.relations()), List.of(reduction.totals()));
        int width = Sizes.width(reduction.relations().size());
        return new AcyclicSizes(
                reduction,
                GlobalSums.of(
                        plan, reads, width, (worker, row) -> measure(worker, split).copyTo(row)));
    }

    /** The tables that a step must read to call {@link #predictedLoad}. */
    List<Table> tables() {
        return List.of(intermediates.table(), reduction.totals());
    }

    /**
     * The inputs of the last joins are measured for the first level. For the recursion they are
     * estimated: at best, a tuple is joined with all but its largest extension before the last
     * join.
     */
    double predictedLoad(Worker worker) {
        Sizes sizes = Sizes.of(intermediates.read(worker));
        double lightShare = sizes.lightOutput / Math.max(1, reduction.out(worker));
        double recursion = Arrays.stream(sizes.extended).max().orElse(0) * lightShare;
        double input = reduction.size(worker, node -> true);
        double intermediate = sizes.heavyInputs + Math.max(sizes.lightJoin, recursion);
        return reduction.load(worker, input + Math.max(input / 2, intermediate));
    }

    private static Sizes measure(Worker worker, HeavyChildren split) {
        SemiJoinReduction reduction = split.reduction();
        double threshold = split.threshold(worker);
        int k = split.leaves().size();
        DoubleAdder heavyInputs = new DoubleAdder();
        DoubleAdder lightJoin = new DoubleAdder();
        DoubleAdder lightOutput = new DoubleAdder();
        Consumer<double[]> ofCenter =
                reals -> {
                    int part = split.partOf(reals, threshold);
                    double weight = reals[k];
                    double product = Arrays.stream(reals, 0, k).reduce(1, RealSum::product);
                    if (part < k) {
                        heavyInputs.add(weight / reals[part]);
                    } else if (part == k) {
                        heavyInputs.add(weight / product + Arrays.stream(reals, 0, k).sum());
                    } else {
                        lightJoin.add(split.others().isEmpty() ? product / reals[k - 1] : product);
                        lightOutput.add(weight);
                    }
                };
        reduction
                .relations()
                .get(split.e0())
                .forEachReals(
                        worker,
                        Relation.concat(split.degreeColumns(), List.of(SemiJoinReduction.WEIGHT)),
                        ofCenter);
        double[] extended = new double[reduction.relations().size()];
        for (int node : split.others()) {
            List<Label> counts =
                    reduction.tree().neighbours(node).stream()
                            .map(SemiJoinReduction::through)
                            .toList();
            reduction
                    .relations()
                    .get(node)
                    .forEachReals(worker, counts, reals -> extended[node] += allButLargest(reals));
        }
        return new Sizes(heavyInputs.sum(), lightJoin.sum(), lightOutput.sum(), extended);
    }

    private static double allButLargest(double[] factors) {
        return Arrays.stream(factors).reduce(1, RealSum::product)
                / Arrays.stream(factors).max().orElse(1);
    }
}
