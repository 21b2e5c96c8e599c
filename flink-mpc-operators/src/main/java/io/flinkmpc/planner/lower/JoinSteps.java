package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.AcyclicJoin;
import io.flinkmpc.algorithms.BinHc;
import io.flinkmpc.algorithms.Candidate;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.HashJoins;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.InstanceOptimalJoin;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.KeyJoin;
import io.flinkmpc.algorithms.Line3;
import io.flinkmpc.algorithms.LinearAggroYannakakis;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.ReplicatedJoin;
import io.flinkmpc.algorithms.ScanJoin;
import io.flinkmpc.algorithms.WorstCaseLine3;
import io.flinkmpc.algorithms.WorstCaseTriangle;
import io.flinkmpc.algorithms.Yannakakis;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.algorithms.range.RangeJoin;
import io.flinkmpc.algorithms.ranked.RankedJoin;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.planner.plan.PhysicalOperator;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Lowers each {@link Join} to its algorithm. */
record JoinSteps(Lowering lowering) {
    /** An intermediate result of binary joins. */
    Relation relation(PlanNode node) {
        List<KeyJoin.Operand> operands = operands(node);
        List<Relation> all = operands.stream().flatMap(operand -> operand.all().stream()).toList();
        Relation result = lowering.joins(node).with(List.of()).intermediate(all, node.attributes());
        onKey(node, operands, Destination.of(result));
        return result;
    }

    void write(PlanNode node, Destination destination) {
        PhysicalOperator operator = node.operator();
        if (operator instanceof Join.Hash || operator instanceof Join.Skew) {
            onKey(node, operands(node), destination);
            return;
        }
        Joins joins = lowering.joins(node);
        List<Relation> inputs = lowering.relations(node.inputs());
        if (operator instanceof Join.Broadcast broadcast) {
            boolean sums = broadcast.sumsFirst();
            Runnable steps = () -> locally(joins, "broadcast join", inputs, sums, destination);
            joins.plan().joining(broadcast.growth(), steps);
        } else if (operator instanceof Join.InScan inScan) {
            ScanJoin.join(joins, inputs, inScan.mayGrow(), destination);
        } else if (operator instanceof Join.OnGrid grid) {
            inCells(joins, grid, HyperCube.measuring(joins, inputs).place(inputs), destination);
        } else if (operator instanceof Join.Replicated) {
            ReplicatedJoin.join(joins, inputs, destination);
        } else if (operator instanceof Join.OnGroupGrid groups) {
            new GroupGridJoin(joins, inputs, destination).on(Objects.requireNonNull(groups.grid()));
        } else if (operator instanceof Join.Range) {
            RangeJoin.join(joins, inputs.get(0), inputs.get(1), destination);
        } else if (operator instanceof Join.Ranked ranked) {
            RankedJoin.join(joins.plan(), inputs, ranked.ranking(), destination);
        } else if (operator instanceof Join.Named named) {
            named(joins, named.method(), inputs, destination);
        } else {
            throw Lowering.unexpected(node);
        }
    }

    /** Joins tuples that have reached the cells of a grid. */
    static void inCells(
            Joins joins, Join.OnGrid grid, List<Relation> cells, Destination destination) {
        if (grid.rebalances()) {
            Rebalancing.join(joins, cells, destination);
        } else {
            locally(joins, "join cells", cells, grid.sumsFirst(), destination);
        }
    }

    private static void locally(
            Joins joins,
            String name,
            List<Relation> inputs,
            boolean sumsFirst,
            Destination destination) {
        if (sumsFirst) {
            LinearAggroYannakakis.locally(joins, name, inputs, destination);
        } else {
            joins.joinLocally(name, inputs, destination);
        }
    }

    private void onKey(PlanNode node, List<KeyJoin.Operand> sides, Destination into) {
        Joins joins = lowering.joins(node);
        PlanBuilder plan = joins.plan();
        if (node.operator() instanceof Join.Hash hash) {
            plan.joining(hash.growth(), () -> HashJoins.once(joins, sides, hash.key(), into));
        } else if (node.operator() instanceof Join.Skew skew) {
            boolean reports = skew.measuresBound();
            plan.joining(
                    skew.growth(), () -> KeyJoin.join(joins, sides, skew.key(), into, reports));
        } else {
            throw Lowering.unexpected(node);
        }
    }

    /** A broadcast join under a join on a key has its probe side shuffled, and is done there. */
    private List<KeyJoin.Operand> operands(PlanNode node) {
        List<KeyJoin.Operand> operands = new ArrayList<>();
        for (PlanNode input : node.inputs()) {
            List<Relation> sides =
                    lowering.relations(
                            input.operator() instanceof Join.Broadcast
                                    ? input.inputs()
                                    : List.of(input));
            operands.add(new KeyJoin.Operand(sides.get(0), sides.subList(1, sides.size())));
        }
        return operands;
    }

    private static void named(
            Joins joins, Method method, List<Relation> inputs, Destination destination) {
        switch (method) {
            case YANNAKAKIS ->
                    Candidate.joinAlone(joins, inputs, destination, Yannakakis::measuring);
            case OUTPUT_OPTIMAL -> Candidate.joinAlone(joins, inputs, destination, AcyclicJoin::of);
            case INSTANCE_OPTIMAL -> InstanceOptimalJoin.join(joins, inputs, destination);
            case HYPERCUBE -> HyperCube.join(joins, inputs, destination);
            case BINHC -> BinHc.join(joins, inputs, destination);
            case HASH -> HashJoins.join(joins, inputs, destination);
            case BINARY -> throw new IllegalStateException("Binary joins are planned one by one");
            case WORST_CASE_OPTIMAL -> {
                Optional<Line3> line = Line3.of(Relation.hypergraph(inputs));
                if (line.isPresent()) {
                    WorstCaseLine3.join(joins, line.get(), inputs, destination);
                } else {
                    new WorstCaseTriangle(joins, ValueStatistics.of(joins.plan(), inputs))
                            .join(inputs, destination);
                }
            }
        }
    }
}
