package io.flinkmpc.planner;

import io.flinkmpc.algorithms.AcyclicJoin;
import io.flinkmpc.algorithms.Candidate;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Line3;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.Yannakakis;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Worker;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The algorithms of Hu and Yi as candidates of a {@link Gate}. */
final class LongWays {
    /** The most relations for which the output-optimal algorithm is a candidate. */
    private static final int MOST_FOR_RECURSION = 8;

    /** The most relations for which a counting sweep is planned. */
    private static final int MOST_FOR_SWEEP = 16;

    /** About how often a hierarchical join with one level of keys moves each tuple. */
    private static final int READS_WITHOUT_SWEEP = 4;

    /** The worst-case optimal triangle join reads its input twice more than a grid does. */
    private static final int READS_OF_SPLITS = 2;

    /** And about so many of its rounds have its peak load. */
    private static final int ROUNDS_OF_JOINS = 2;

    private LongWays() {}

    /** The candidate for a query, if there is one that can pay on so many workers. */
    static Optional<Gate.LongWay> of(
            Joins joins, List<Relation> relations, Destination destination, Costs costs) {
        Hypergraph graph = Relation.hypergraph(relations);
        if (Method.INSTANCE_OPTIMAL.fits(graph)) {
            int reads =
                    HierarchicalPlacement.isFlat(relations)
                            ? READS_WITHOUT_SWEEP
                            : Costs.READS_WITH_SWEEP;
            return Costs.canPay(reads, costs.workers())
                    ? Optional.of(reading(reads, own -> instanceOptimal(joins, own, destination)))
                    : Optional.empty();
        }
        if (graph.isAcyclic()
                && graph.size() <= MOST_FOR_SWEEP
                && Costs.canPay(Costs.READS_WITH_SWEEP, costs.workers())) {
            return Optional.of(
                    reading(Costs.READS_WITH_SWEEP, own -> afterSweep(joins, own, destination)));
        }
        // With a heavy value at each corner, a grid copies most tuples p^(2/3) times.
        double root = StrictMath.cbrt(costs.workers());
        return WorstCaseTriangle.fits(graph)
                        && root * root > READS_OF_SPLITS + ROUNDS_OF_JOINS * root
                ? Optional.of(new Triangle(joins, destination))
                : Optional.empty();
    }

    /** A candidate that moves each tuple so often, and intermediate results of √(IN·OUT). */
    static Gate.LongWay reading(int reads, Consumer<List<Relation>> steps) {
        return new Gate.LongWay() {
            @Override
            public double cost(Worker worker, Survey survey, Measurements measured, Costs costs) {
                return costs.share()
                        * (reads + Math.sqrt(measured.resultsAtLeast() / costs.tuples()));
            }

            @Override
            public void join(List<Relation> relations, ValueStatistics values) {
                steps.accept(relations);
            }
        };
    }

    private static void instanceOptimal(
            Joins joins, List<Relation> relations, Destination destination) {
        Method method = Method.INSTANCE_OPTIMAL;
        joins.plan().phase(method.label(), () -> method.join(joins, relations, destination));
        joins.plan().note(Facts.ALGORITHM, method.label());
        joins.plan()
                .note(
                        Facts.REASON,
                        "the algorithm of section 3.2, as the join is r-hierarchical and no shorter plan is safe");
    }

    private static void afterSweep(Joins joins, List<Relation> relations, Destination destination) {
        Hypergraph graph = Relation.hypergraph(relations);
        CountingSweep sweep = CountingSweep.of(joins.plan(), relations);
        HyperCube cube =
                new HyperCube(joins, ValueStatistics.of(joins.plan(), sweep.relations()), Map.of());
        Map<Method, Candidate> rivals = new EnumMap<>(Method.class);
        String note = ", as the cheapest after a counting sweep";
        if (graph.size() <= MOST_FOR_RECURSION) {
            rivals.put(Method.OUTPUT_OPTIMAL, AcyclicJoin.of(joins, sweep));
        } else {
            note += "; past " + MOST_FOR_RECURSION + " relations, output-optimal is not planned";
        }
        // On line-3 both orders of Yannakakis are among the thresholds that section 4.2 tries.
        if (Line3.of(graph).isEmpty()) {
            rivals.put(Method.YANNAKAKIS, Yannakakis.measuring(joins, sweep));
        }
        new Choice(joins, sweep, cube, rivals, note).join(destination);
    }

    private record Triangle(Joins joins, Destination destination) implements Gate.LongWay {
        @Override
        public double cost(Worker worker, Survey survey, Measurements measured, Costs costs) {
            double load = new WorstCaseTriangle(joins, survey.values()).predictedLoad(worker);
            return READS_OF_SPLITS * costs.share()
                    + ROUNDS_OF_JOINS * load * costs.bytes() / costs.tuples();
        }

        @Override
        public void join(List<Relation> relations, ValueStatistics values) {
            new WorstCaseTriangle(joins, values).join(relations, destination);
            joins.plan().note(Facts.ALGORITHM, Method.WORST_CASE_OPTIMAL.label());
            joins.plan()
                    .note(
                            Facts.REASON,
                            "the worst-case optimal join, as heavy values crowd every grid");
        }

        @Override
        public boolean readsStatistics() {
            return true;
        }
    }
}
