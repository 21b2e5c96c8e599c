package io.flinkmpc.sql.planner.sharing;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableFunctionScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.sql.SqlRankFunction;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * The subtrees that a tree holds more than once, and that are worth running once.
 *
 * <p>Only what ends a block is shared for certain. A join that is used twice may be part of two
 * larger blocks, or lie under two aggregates, and materialising it to share it could cost far more.
 *
 * <p>As in Flink, equal subtrees that draw random values are one and the same.
 */
@Internal
public final class Repeats {
    private final Shapes shapes = new Shapes();
    private final Map<Integer, Integer> uses = new HashMap<>();
    private final Map<Integer, ImmutableBitSet> read = new HashMap<>();
    private final Map<Integer, Narrowed> done = new HashMap<>();

    /** Starts with none. */
    public Repeats() {}

    public static Repeats in(RelNode tree) {
        Repeats repeats = new Repeats();
        repeats.count(tree);
        repeats.require(tree, Trees.allColumns(tree));
        return repeats;
    }

    /** Whether an equal tree is used elsewhere too. */
    public boolean has(RelNode node) {
        return uses.getOrDefault(shapes.of(node), 0) > 1
                && RelOptUtil.getVariablesUsed(node).isEmpty();
    }

    /**
     * The rows of a repeated tree.
     *
     * @param run is called once for equal trees, with the columns that any of them is read for
     */
    public Narrowed once(
            RelNode node, ImmutableBitSet columns, Function<ImmutableBitSet, Narrowed> run) {
        int shape = shapes.of(node);
        Narrowed known = done.get(shape);
        if (known == null || !known.kept().contains(columns)) {
            known = run.apply(columns.union(read.getOrDefault(shape, columns)));
            done.put(shape, known);
        }
        return new Narrowed(
                Trees.conform(known.node(), Narrowed.typeOf(node, known.kept())), known.kept());
    }

    /** Whether a node's rows are always computed as they stand, and that is more than a scan. */
    public static boolean endsBlock(RelNode node) {
        if (node instanceof Aggregate aggregate) {
            // Flink recognises windows by the exact shape of the tree, above the aggregate too.
            return !Trees.anyCall(aggregate, call -> call.getOperator().isGroup())
                    && !(TableAliases.bearer(aggregate.getInput()) instanceof TableFunctionScan);
        } else if (node instanceof Project project) {
            // With the filter above it, Flink makes a rank a top-n, which needs no sort.
            return project.containsOver()
                    && project.getProjects().stream()
                            .noneMatch(
                                    e ->
                                            Expressions.any(
                                                    e,
                                                    call ->
                                                            call.getOperator()
                                                                    instanceof SqlRankFunction));
        }
        return node instanceof Sort
                || (node instanceof SetOp && !(node instanceof Union union && union.all));
    }

    private void count(RelNode node) {
        if (uses.merge(shapes.of(node), 1, Integer::sum) == 1 || !endsBlock(node)) {
            node.getInputs().forEach(this::count);
        }
    }

    private void require(RelNode node, ImmutableBitSet columns) {
        read.merge(shapes.of(node), columns, ImmutableBitSet::union);
        ImmutableBitSet below = readBelow(node, columns);
        int offset = 0;
        for (RelNode input : node.getInputs()) {
            ImmutableBitSet all = Trees.allColumns(input);
            require(input, below.intersect(all.shift(offset)).shift(-offset));
            offset += node instanceof SetOp ? 0 : all.cardinality();
        }
    }

    /** The columns that a node reads for some of its own, of its inputs side by side. */
    private static ImmutableBitSet readBelow(RelNode node, ImmutableBitSet columns) {
        if (node instanceof Project project) {
            return Expressions.columnsOf(Narrowed.pick(project.getProjects(), columns));
        } else if (node instanceof Filter || node instanceof Join) {
            return columns.union(Expressions.columnsOf(Trees.expressions(node)));
        } else if (node instanceof Aggregate aggregate) {
            return ImmutableBitSet.of(RelOptUtil.getAllFields(aggregate));
        } else if (node instanceof Sort sort) {
            return columns.union(ImmutableBitSet.of(sort.getCollation().getKeys()));
        } else if (node instanceof Union union && union.all) {
            return columns;
        }
        return ImmutableBitSet.range(
                node.getInputs().stream()
                        .mapToInt(input -> input.getRowType().getFieldCount())
                        .sum());
    }
}
