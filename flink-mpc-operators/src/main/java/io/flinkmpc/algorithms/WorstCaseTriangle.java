package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GridSearch;
import io.flinkmpc.algorithms.grid.Histogram;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RelationSplit;
import io.flinkmpc.primitives.SemiJoin;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * The worst-case optimal triangle join, with load O(IN/p^(2/3)) under any skew (Koutris, Beame and
 * Suciu; cited in Hu and Yi, section 7).
 *
 * <p>A value is heavy with more than IN/(3·p^(1/3)) tuples in a relation, so an attribute has
 * O(p^(1/3)) heavy values. Triangles of three light values go through the HyperCube. The others are
 * split by their first heavy attribute A: each tuple of the opposite relation R(B, C) meets at most
 * one distinct tuple (a, b) for each heavy a, so two optimal binary joins have O(IN·p^(1/3))
 * tuples.
 *
 * <p>The bound holds where no relation has an attribute of its own.
 */
@Internal
public final class WorstCaseTriangle implements Candidate {
    private final Joins joins;
    private final ValueStatistics values;
    private final List<Dimension> corners;

    public WorstCaseTriangle(Joins joins, ValueStatistics values) {
        this.joins = joins;
        this.values = values;
        this.corners = values.dimensions();
    }

    /** Whether three relations share attributes in pairs, and none all together. */
    public static boolean fits(Hypergraph graph) {
        return graph.size() == 3 && !graph.isAcyclic() && Dimension.of(graph).size() == 3;
    }

    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> left = new ArrayList<>(relations);
        for (int corner = 0; corner < corners.size(); corner++) {
            List<Relation> heavy = new ArrayList<>();
            for (int holder : corners.get(corner).holders()) {
                List<Relation> halves = heavyAndLight(left.get(holder), corner);
                heavy.add(halves.get(0));
                left.set(holder, halves.get(1));
            }
            Relation opposite = left.get(opposite(corner));
            joins.plan()
                    .phase(
                            "heavy " + corners.get(corner).key(),
                            () -> joinHeavy(opposite, heavy.get(0), heavy.get(1), destination));
        }
        joins.plan().phase("light", () -> HyperCube.join(joins, left, destination));
    }

    private void joinHeavy(
            Relation opposite, Relation first, Relation second, Destination destination) {
        List<String> keys = Relation.concat(first.sharedWith(opposite), first.sharedWith(second));
        if (keys.size() == first.attributes().size()) {
            Relation distinct = joins.sumBy(Copies.counted(joins, first), keys);
            BinaryJoin.chainInto(
                    joins,
                    List.of(opposite, distinct, second),
                    Copies.repeating(joins, destination));
            return;
        }
        // With attributes of its own, a relation can have many tuples for one (a, b). They are
        // joined only to triangles that close, so this intermediate result stays within OUT.
        Relation pairs = SumByKey.of(joins.plan(), first, keys, Map.of());
        Relation open =
                BinaryJoin.chain(
                        joins,
                        List.of(opposite, pairs),
                        Joins.needed(destination, List.of(first, second)));
        BinaryJoin.chainInto(
                joins,
                List.of(SemiJoin.of(joins.plan(), open, second), first, second),
                destination);
    }

    @Override
    public List<Table> statistics() {
        return values.tables();
    }

    @Override
    public double predictedLoad(Worker worker) {
        double[] sizes = values.sizes(worker);
        double[] light = sizes.clone();
        double heavy = 0;
        List<Histogram> histograms = values.histograms(worker);
        for (int corner = 0; corner < corners.size(); corner++) {
            Histogram histogram = histograms.get(corner);
            for (int value = 0; value < histogram.heavyValues().size(); value++) {
                if (isHeavy(histogram, value, threshold(worker))) {
                    heavy += sizes[opposite(corner)] + histogram.degree(value, 1);
                    for (int holder = 0; holder < 2; holder++) {
                        light[corners.get(corner).holders().get(holder)] -=
                                histogram.degree(value, holder);
                    }
                }
            }
        }
        Arrays.setAll(light, relation -> Math.max(1, light[relation]));
        return heavy / worker.count() + GridSearch.evenLoad(corners, light, worker.count());
    }

    private List<Relation> heavyAndLight(Relation relation, int corner) {
        int[] key = relation.keyPositions(corners.get(corner).key());
        return RelationSplit.of(
                joins.plan(),
                relation,
                relation.payload(),
                List.of("triangle heavy " + corners.get(corner).key(), ""),
                statistics(),
                worker -> {
                    Histogram histogram = values.histograms(worker).get(corner);
                    double threshold = threshold(worker);
                    return page ->
                            Arrays.stream(histogram.heavyValues().find(page.select(key)))
                                    .map(
                                            value ->
                                                    value >= 0
                                                                    && isHeavy(
                                                                            histogram, value,
                                                                            threshold)
                                                            ? 0
                                                            : 1)
                                    .toArray();
                });
    }

    private double threshold(Worker worker) {
        return Arrays.stream(values.sizes(worker)).sum() / 3 / StrictMath.cbrt(worker.count());
    }

    private static boolean isHeavy(Histogram histogram, int value, double threshold) {
        return Math.max(histogram.degree(value, 0), histogram.degree(value, 1)) > threshold;
    }

    private int opposite(int corner) {
        return 3 - corners.get(corner).holders().get(0) - corners.get(corner).holders().get(1);
    }
}
