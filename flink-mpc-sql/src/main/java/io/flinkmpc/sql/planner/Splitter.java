package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.planner.aggregates.DistinctSplit;
import io.flinkmpc.sql.planner.aggregates.Grouping;
import io.flinkmpc.sql.planner.aggregates.Overflows;
import io.flinkmpc.sql.planner.aggregates.TupleCounts;
import io.flinkmpc.sql.planner.blocks.BlockRunner;
import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.blocks.StreamedTotals;
import io.flinkmpc.sql.planner.nodes.Barrier;
import io.flinkmpc.sql.planner.sharing.Repeats;
import io.flinkmpc.sql.planner.sharing.RollUps;
import io.flinkmpc.sql.planner.trees.BroadcastHints;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.delegation.PlannerBase;

/**
 * Walks down a tree and replaces each block of joins, with the aggregate on top of it if there is
 * one, by a node of ours. It tracks the columns that are read further up, so that no others enter a
 * join.
 */
final class Splitter {
    private final BlockRunner runner;
    private final JoinSplit joins;
    private final SortSplit sorts;
    private final List<String> leftToFlink = new ArrayList<>();

    private Repeats repeats = new Repeats();

    Splitter(PlannerBase planner, SplitOptions options, BroadcastHints hints) {
        this.runner = new BlockRunner(planner, options, hints, this::rewrite);
        this.joins = new JoinSplit(this);
        this.sorts = new SortSplit(this);
    }

    BlockRunner runner() {
        return runner;
    }

    JoinSplit joins() {
        return joins;
    }

    /** Records a join that Flink runs, with the reason. */
    void leave(String description) {
        leftToFlink.add(description);
    }

    List<String> leftToFlink() {
        return leftToFlink;
    }

    /** Splits a normalised query, or a part of it that is planned by itself. */
    RelNode split(RelNode normalised) {
        RelNode tree = splitDistinct(RollUps.apply(normalised));
        repeats = Repeats.in(tree);
        return rewrite(tree);
    }

    private RelNode splitDistinct(RelNode tree) {
        RelNode node = Trees.withInputs(tree, this::splitDistinct);
        return node instanceof Aggregate aggregate && aggregate.containsDistinctCall()
                ? joins.blockAt(aggregate.getInput())
                        .map(block -> DistinctSplit.apply(block, aggregate))
                        .orElse(node)
                : node;
    }

    /** A tree with the same row type and rows. */
    RelNode rewrite(RelNode node) {
        RelNode split = TupleCounts.apply(rewrite(node, Trees.allColumns(node)).node());
        return Trees.conform(split, node.getRowType());
    }

    /** A tree with the same rows, and at least the columns that are read. */
    Narrowed rewrite(RelNode node, ImmutableBitSet read) {
        boolean worthSharing = Repeats.endsBlock(node) || TableAliases.bearer(node) instanceof Join;
        if (!worthSharing || !repeats.has(node)) {
            return rewriteOnce(node, read);
        }
        return repeats.once(
                node,
                read,
                columns -> {
                    ImmutableBitSet kept = columns.isEmpty() ? ImmutableBitSet.of(0) : columns;
                    Narrowed own = rewriteOnce(node, kept);
                    RelNode rows =
                            Trees.conform(
                                    own.node(),
                                    Narrowed.pick(Trees.columns(own.node()), own.positions(kept)),
                                    Narrowed.typeOf(node, kept));
                    return new Narrowed(Barrier.above(TupleCounts.apply(rows)), kept);
                });
    }

    private Narrowed rewriteOnce(RelNode node, ImmutableBitSet read) {
        if (!Trees.anyNode(
                node, n -> n instanceof BiRel || Repeats.endsBlock(n) || n instanceof Aggregate)) {
            return Narrowed.whole(node);
        }
        ImmutableBitSet needed = read.isEmpty() ? ImmutableBitSet.of(0) : read;
        Optional<JoinBlock> block = joins.blockAt(node);
        if (block.isPresent()) {
            List<RexNode> values = valuesOf(block.get().outputs(), read, node);
            String reason = "the query reads its rows, and no aggregate of them";
            return new Narrowed(
                    runner.materialise(
                            block.get(), values, Narrowed.typeOf(node, needed), List.of(), reason),
                    needed);
        } else if (node instanceof Aggregate aggregate) {
            return rewriteAggregate(aggregate, needed);
        } else if (node instanceof Project project) {
            List<RexNode> kept = valuesOf(project.getProjects(), read, node);
            Narrowed input = rewrite(project.getInput(), Expressions.columnsOf(kept));
            List<RexNode> moved = kept.stream().map(input::remap).toList();
            return new Narrowed(
                    Trees.conform(input.node(), moved, Narrowed.typeOf(node, needed)), needed);
        } else if (node instanceof Filter filter) {
            return rewriteFilter(filter, read);
        } else if (node instanceof Join join) {
            return joins.rewrite(join, read);
        } else if (node instanceof Sort sort) {
            return sorts.rewrite(sort, read);
        } else if (node instanceof Union union && union.all) {
            List<RelNode> inputs =
                    union.getInputs().stream().map(in -> exactly(in, needed)).toList();
            return new Narrowed(LogicalUnion.create(inputs, true), needed);
        } else if (node instanceof SetOp set && !set.all) {
            return Narrowed.whole(Trees.withInputs(node, this::asASet));
        } else if (node instanceof Correlate lateral) {
            leftToFlink.add("lateral or lookup join: its right side depends on each left row");
            RelNode left = lateral.getLeft();
            RelNode narrowed =
                    Trees.contains(left, Join.class) ? Laterals.narrowedLeft(lateral, read) : left;
            return Narrowed.whole(Laterals.withLeft(lateral, rewrite(narrowed)));
        }
        return Narrowed.whole(Trees.withInputs(node, this::rewrite));
    }

    /**
     * A row needs a column even if none is read. That one is a constant, so that it cannot fail.
     */
    static List<RexNode> valuesOf(List<RexNode> all, ImmutableBitSet read, RelNode node) {
        if (!read.isEmpty()) {
            return Narrowed.pick(all, read);
        }
        return List.of(Expressions.unread(node.getCluster().getRexBuilder(), all.get(0)));
    }

    /** With a projection on top, which shows a table's reader the columns that are used. */
    Narrowed narrowed(RelNode node, ImmutableBitSet read) {
        return read.isEmpty() ? rewrite(node, read) : new Narrowed(exactly(node, read), read);
    }

    /** A join whose duplicates do not count need not be enumerated. */
    private RelNode asASet(RelNode input) {
        Aggregate distinct =
                LogicalAggregate.create(input, List.of(), Trees.allColumns(input), null, List.of());
        boolean groups =
                !repeats.has(input)
                        && joins.blockAt(input)
                                .filter(block -> Grouping.obstacle(block, distinct).isEmpty())
                                .isPresent();
        return rewrite(groups ? distinct : input);
    }

    private RelNode exactly(RelNode node, ImmutableBitSet columns) {
        Narrowed narrowed = rewrite(node, columns);
        return Trees.conform(
                narrowed.node(),
                Narrowed.pick(Trees.columns(narrowed.node()), narrowed.positions(columns)),
                Narrowed.typeOf(node, columns));
    }

    private Narrowed rewriteAggregate(Aggregate written, ImmutableBitSet needed) {
        int keys = written.getGroupCount();
        ImmutableBitSet kept = needed.union(ImmutableBitSet.range(keys));
        List<AggregateCall> calls =
                Narrowed.pick(
                        written.getAggCallList(),
                        needed.except(ImmutableBitSet.range(keys)).shift(-keys));
        Aggregate aggregate = regroup(written, Narrowed.whole(written.getInput()), calls);
        ImmutableBitSet read = ImmutableBitSet.of(RelOptUtil.getAllFields(aggregate));
        Optional<JoinBlock> block = joins.blockAt(aggregate.getInput());
        if (block.isEmpty()) {
            Narrowed input = rewrite(aggregate.getInput(), read);
            return new Narrowed(Overflows.withChecks(regroup(aggregate, input, calls)), kept);
        }
        Optional<String> obstacle = Grouping.obstacle(block.get(), aggregate);
        if (obstacle.isEmpty()) {
            return new Narrowed(Grouping.apply(runner, block.get(), aggregate), kept);
        }
        if (StreamedTotals.fit(block.get(), aggregate)) {
            return new Narrowed(runner.total(block.get(), aggregate, obstacle.get()), kept);
        }
        List<String> notes = List.of("aggregates the rows as they stream: " + obstacle.get());
        RelNode rows =
                runner.materialise(
                        block.get(),
                        Narrowed.pick(block.get().outputs(), read),
                        Narrowed.typeOf(aggregate.getInput(), read),
                        notes,
                        obstacle.get());
        Narrowed input = new Narrowed(rows, read);
        return new Narrowed(Overflows.withChecks(regroup(aggregate, input, calls)), kept);
    }

    /** The same grouping over another input, with some of its calls. */
    private static Aggregate regroup(
            Aggregate aggregate, Narrowed input, List<AggregateCall> calls) {
        List<AggregateCall> moved = new ArrayList<>();
        for (AggregateCall call : calls) {
            moved.add(
                    call.withArgList(call.getArgList().stream().map(input::position).toList())
                            .withFilter(call.hasFilter() ? input.position(call.filterArg) : -1)
                            .withCollation(input.remap(call.getCollation())));
        }
        return LogicalAggregate.create(
                input.node(),
                List.of(),
                input.positions(aggregate.getGroupSet()),
                aggregate.getGroupSets().stream().map(input::positions).toList(),
                moved);
    }

    private Narrowed rewriteFilter(Filter filter, ImmutableBitSet read) {
        // Keys must reach their joins, past a lateral join that ends the block.
        RelNode input = filter.getInput();
        if (input instanceof Correlate lateral && Trees.contains(lateral.getLeft(), Join.class)) {
            Optional<RelNode> moved = Laterals.withFilterOnLeft(filter, lateral);
            if (moved.isPresent()) {
                return rewrite(moved.get(), read);
            }
        }
        List<RexNode> staying = RelOptUtil.conjunctions(filter.getCondition());
        Narrowed narrowed = rewrite(input, read.union(Expressions.columnsOf(staying)));
        return new Narrowed(
                Trees.filter(narrowed.node(), staying.stream().map(narrowed::remap).toList()),
                narrowed.kept());
    }
}
