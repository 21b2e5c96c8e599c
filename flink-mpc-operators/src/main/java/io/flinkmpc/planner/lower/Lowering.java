package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Label;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.planner.plan.PhysicalOperator;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Adds the steps of a plan's nodes. A node is asked either for its {@link #relation}, or to {@link
 * #write} its results somewhere as they arise, which is how joins avoid storing them.
 */
@Internal
public final class Lowering {
    private final PhysicalPlan physical;
    private final Facts ofTheJob;
    private final PlanBuilder plan;
    private final IdentityHashMap<PlanNode, Relation> relations = new IdentityHashMap<>();
    private final JoinSteps joinSteps = new JoinSteps(this);
    private final AggregationSteps aggregationSteps = new AggregationSteps(this);
    private final MatchingSteps matchingSteps = new MatchingSteps(this);

    private Lowering(PhysicalPlan physical, Facts ofTheJob, PlanBuilder plan) {
        this.physical = physical;
        this.ofTheJob = ofTheJob;
        this.plan = plan;
    }

    /** The rounds of a plan, the same ones every time. */
    public static Plan lower(PhysicalPlan physical) {
        return lower(physical, new Facts());
    }

    /** The same rounds after a job, named after the steps of the alternatives that ran. */
    public static Plan lower(PhysicalPlan physical, Facts ofTheJob) {
        PlanBuilder plan = new PlanBuilder(physical.workers());
        Lowering lowering = new Lowering(physical, ofTheJob, plan);
        for (PlanNode scan : physical.scans()) {
            List<Label> columns = lowering.columns(scan);
            lowering.define(scan, () -> new Relation(plan.input(columns.size()), columns));
        }
        PlanNode root = physical.root();
        ExpectedSizes.tell(plan, physical);
        Relation result = Relation.create(plan, lowering.columns(root), Table.Route.RESULT);
        lowering.write(root, Destination.of(result));
        return plan.build();
    }

    /** The lowering of an alternative, in which other relations stand for some nodes. */
    Lowering with(List<PlanNode> nodes, List<Relation> standIns) {
        Lowering inner = new Lowering(physical, ofTheJob, plan);
        IntStream.range(0, nodes.size())
                .forEach(index -> inner.relations.put(nodes.get(index), standIns.get(index)));
        return inner;
    }

    PhysicalPlan physical() {
        return physical;
    }

    /** The alternative that an adaptive operator took; empty before the job. */
    Optional<Integer> chosen(PlanNode adaptive) {
        return physical.chosen(adaptive, ofTheJob);
    }

    PlanBuilder plan() {
        return plan;
    }

    /** The annotations and conditions that a node's algorithm works with. */
    Joins joins(PlanNode node) {
        Joins joins =
                node.isSet()
                        ? new Joins(plan, List.of(), true)
                        : new Joins(plan, physical.annotations(), physical.grouped());
        return joins.with(node.conditions());
    }

    List<Relation> relations(List<PlanNode> nodes) {
        // A stream would triple the depth of the recursion, which long chains of joins cannot
        // spare.
        List<Relation> all = new ArrayList<>();
        for (PlanNode node : nodes) {
            all.add(relation(node));
        }
        return all;
    }

    /** The table with a node's result. Its steps are added once, however often it is asked for. */
    Relation relation(PlanNode node) {
        if (!relations.containsKey(node)) {
            define(node, () -> compute(node));
        }
        return Objects.requireNonNull(relations.get(node));
    }

    /** Adds the steps that give a node's results to a destination with its attributes. */
    void write(PlanNode node, Destination destination) {
        within(node, () -> stream(node, counted(node, destination)));
    }

    /** Runs an action whose steps and tables count as those of a node. */
    void within(PlanNode node, Runnable action) {
        plan.operator(physical.idOf(node), node.operator().traits().title(), action);
    }

    /** A destination that counts what it takes as the rows of a node. */
    Destination counted(PlanNode node, Destination destination) {
        return destination.counted(physical.idOf(node));
    }

    private void define(PlanNode node, Supplier<Relation> steps) {
        within(
                node,
                () -> {
                    Relation result = steps.get();
                    plan.countRows(result.table());
                    relations.put(node, result);
                });
    }

    private Relation compute(PlanNode node) {
        PhysicalOperator operator = node.operator();
        if (operator instanceof Join) {
            return joinSteps.relation(node);
        } else if (operator instanceof Aggregation) {
            return aggregationSteps.relation(node);
        } else if (operator instanceof Matching) {
            return matchingSteps.relation(node);
        } else if (operator instanceof Basic.Materialize) {
            Joins joins = joins(node);
            Relation stored = Relation.local(plan, columns(node));
            write(
                    node.input(),
                    joins.isGrouped()
                            ? Destination.partlySumming(stored, joins.annotations())
                            : Destination.of(stored));
            return stored;
        }
        Relation input = relation(node.input());
        if (operator instanceof Basic.Filter) {
            List<Label> columns = input.columns();
            return input.map(
                    plan, columns, page -> Condition.filter(page, columns, node.conditions()));
        } else if (operator instanceof Basic.Project) {
            return input.project(plan, columns(node));
        } else if (operator instanceof Basic.Broadcast) {
            return input.broadcast(plan);
        }
        throw unexpected(node);
    }

    /** Like {@link #write}, for a caller that has the node counted itself. */
    void stream(PlanNode node, Destination destination) {
        PhysicalOperator operator = node.operator();
        if (operator instanceof Join) {
            joinSteps.write(node, destination);
        } else if (operator instanceof Aggregation) {
            aggregationSteps.write(node, destination);
        } else if (operator instanceof Matching) {
            matchingSteps.write(node, destination);
        } else if (operator instanceof Adaptive) {
            AdaptiveSteps.write(this, node, destination);
        } else if (operator instanceof Basic.Project) {
            joins(node).joinLocally("", relations(node.inputs()), destination);
        } else if (operator instanceof Basic.TopK top) {
            if (top.ranking().keys().isEmpty()) {
                plan.stopAfter(top.ranking().limit());
            }
            write(
                    node.input(),
                    destination.ranked(top.whyNotRanked().isEmpty() ? top.ranking() : null));
        } else {
            throw unexpected(node);
        }
    }

    private List<Label> columns(PlanNode node) {
        return Label.concat(node.attributes(), joins(node).annotationColumns());
    }

    /** For a node that the optimizer has put where its kind of result cannot be used. */
    static IllegalStateException unexpected(PlanNode node) {
        return new IllegalStateException(
                "No steps for " + node.operator().traits().title() + " here");
    }
}
