package io.flinkmpc.algorithms;

import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RelationSplit;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The output-optimal line-3 join (Hu and Yi, section 4.2), with load O(IN/p + √(IN·OUT)/p).
 *
 * <p>The paper's τ = √(OUT/IN) balances two worst cases. Here the intermediate results are measured
 * for that τ and for its multiples by powers of 2, and the best one is taken.
 */
final class Line3Join implements Candidate {
    private static final int DOUBLINGS = 16;

    private final Joins joins;
    private final Line3 line;
    private final SemiJoinReduction reduction;

    /** For each threshold: the tuples of both intermediate results. */
    private final GlobalSums intermediates;

    private Line3Join(
            Joins joins, Line3 line, SemiJoinReduction reduction, GlobalSums intermediates) {
        this.joins = joins;
        this.line = line;
        this.reduction = reduction;
        this.intermediates = intermediates;
    }

    /**
     * Adds the step that measures. Step 1, the degrees, comes with the reduction that computes OUT.
     */
    static Line3Join measuring(Joins joins, Line3 line, SemiJoinReduction reduction) {
        List<Table> reads =
                List.of(reduction.relations().get(line.middle()).table(), reduction.totals());
        GlobalSums intermediates =
                GlobalSums.of(
                        joins.plan(),
                        reads,
                        2 * DOUBLINGS + 1,
                        (worker, sizes) -> measure(worker, line, reduction, sizes));
        return new Line3Join(joins, line, reduction, intermediates);
    }

    /** Step 2: each half in the order that keeps its intermediate result small. */
    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> r1 = byDegree(relations.get(line.first()), SemiJoinReduction.DEGREE, "R1");
        List<Relation> r2 =
                byDegree(
                        relations.get(line.middle()),
                        SemiJoinReduction.through(line.first()),
                        "R2");
        Relation last = relations.get(line.last());
        Relation r3 = last.project(joins.plan(), last.payload());
        joins.plan()
                .phase(
                        "heavy",
                        () ->
                                BinaryJoin.chainInto(
                                        joins, List.of(r2.get(0), r3, r1.get(0)), destination));
        joins.plan()
                .phase(
                        "light",
                        () ->
                                BinaryJoin.chainInto(
                                        joins, List.of(r1.get(1), r2.get(1), r3), destination));
    }

    @Override
    public List<Table> statistics() {
        return List.of(intermediates.table(), reduction.totals());
    }

    @Override
    public double predictedLoad(Worker worker) {
        double outer = reduction.size(worker, relation -> relation != line.middle());
        double lastJoins = intermediates.read(worker)[best(worker)] + outer;
        return reduction.load(
                worker, Math.max(lastJoins, reduction.size(worker, relation -> true)));
    }

    /** The heavy tuples, whose value of B has a degree above τ in R1, then the light ones. */
    private List<Relation> byDegree(Relation relation, Label degree, String name) {
        return RelationSplit.of(
                joins.plan(),
                relation,
                relation.payload(),
                List.of("4.2 heavy " + name, "4.2 light " + name),
                statistics(),
                worker -> {
                    double threshold = threshold(worker, reduction, best(worker));
                    return RelationSplit.byReals(
                            relation.positions(List.of(degree)),
                            reals -> reals[0] > threshold ? 0 : 1);
                });
    }

    private static double threshold(Worker worker, SemiJoinReduction reduction, int index) {
        double paper =
                Math.sqrt(
                        reduction.out(worker)
                                / Math.max(1, reduction.size(worker, relation -> true)));
        return Math.scalb(paper, index - DOUBLINGS);
    }

    private int best(Worker worker) {
        double[] sizes = intermediates.read(worker);
        int best = DOUBLINGS;
        for (int index = 0; index < sizes.length; index++) {
            best = sizes[index] < sizes[best] ? index : best;
        }
        return best;
    }

    private static void measure(
            Worker worker, Line3 line, SemiJoinReduction reduction, double[] sizes) {
        double[] thresholds =
                IntStream.range(0, sizes.length)
                        .mapToDouble(index -> threshold(worker, reduction, index))
                        .toArray();
        reduction
                .relations()
                .get(line.middle())
                .forEachReals(
                        worker,
                        List.of(
                                SemiJoinReduction.through(line.first()),
                                SemiJoinReduction.through(line.last())),
                        degrees -> {
                            for (int index = 0; index < sizes.length; index++) {
                                sizes[index] +=
                                        degrees[0] > thresholds[index] ? degrees[1] : degrees[0];
                            }
                        });
    }
}
