package io.flinkmpc.algorithms;

import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RelationSplit;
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
    private final CountingSweep sweep;

    /** For each threshold: the tuples of both intermediate results. */
    private final GlobalSums intermediates;

    private Line3Join(Joins joins, Line3 line, CountingSweep sweep, GlobalSums intermediates) {
        this.joins = joins;
        this.line = line;
        this.sweep = sweep;
        this.intermediates = intermediates;
    }

    /** Adds the step that measures. Step 1, the degrees, comes with the sweep that computes OUT. */
    static Line3Join measuring(Joins joins, Line3 line, CountingSweep sweep) {
        List<Table> reads = List.of(sweep.relations().get(line.middle()).table(), sweep.totals());
        GlobalSums intermediates =
                GlobalSums.of(
                        joins.plan(),
                        reads,
                        2 * DOUBLINGS + 1,
                        (worker, sizes) -> measure(worker, line, sweep, sizes));
        return new Line3Join(joins, line, sweep, intermediates);
    }

    /** Step 2: each half in the order that keeps its intermediate result small. */
    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> r1 = byDegree(relations.get(line.first()), CountingSweep.DEGREE, "R1");
        List<Relation> r2 =
                byDegree(relations.get(line.middle()), CountingSweep.through(line.first()), "R2");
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
        return List.of(intermediates.table(), sweep.totals());
    }

    @Override
    public double predictedLoad(Worker worker) {
        double outer = sweep.size(worker, relation -> relation != line.middle());
        double lastJoins = intermediates.read(worker)[best(worker)] + outer;
        return Math.max(lastJoins, sweep.size(worker, relation -> true))
                        * CountingSweep.OVERHEAD
                        / worker.count()
                + Math.sqrt(sweep.out(worker) / worker.count());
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
                    double threshold = threshold(worker, sweep, best(worker));
                    return RelationSplit.byReals(
                            relation.positions(List.of(degree)),
                            reals -> reals[0] > threshold ? 0 : 1);
                });
    }

    private static double threshold(Worker worker, CountingSweep sweep, int index) {
        double paper =
                Math.sqrt(sweep.out(worker) / Math.max(1, sweep.size(worker, relation -> true)));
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

    private static void measure(Worker worker, Line3 line, CountingSweep sweep, double[] sizes) {
        double[] thresholds =
                IntStream.range(0, sizes.length)
                        .mapToDouble(index -> threshold(worker, sweep, index))
                        .toArray();
        sweep.relations()
                .get(line.middle())
                .forEachReals(
                        worker,
                        List.of(
                                CountingSweep.through(line.first()),
                                CountingSweep.through(line.last())),
                        degrees -> {
                            for (int index = 0; index < sizes.length; index++) {
                                sizes[index] +=
                                        degrees[0] > thresholds[index] ? degrees[1] : degrees[0];
                            }
                        });
    }
}
