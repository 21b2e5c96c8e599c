package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Children;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Intersect;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Minus;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexFieldCollation;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.rex.RexWindow;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlRankFunction;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.calcite.shaded.com.google.common.collect.ImmutableList;

/** Makes a tree safe to compute twice, where both uses must see the same rows. */
final class Repeatable {
    private Repeatable() {}

    /** Rows that include all that a tree can give, but for the columns whose values are random. */
    private record Superset(RelNode rows, ImmutableBitSet random) {
        boolean isFixed(RexNode expression) {
            return RexUtil.isDeterministic(expression)
                    && !RelOptUtil.InputFinder.bits(expression).intersects(random);
        }

        List<RexNode> fixedPartsOf(RexNode condition) {
            return RelOptUtil.conjunctions(condition).stream().filter(this::isFixed).toList();
        }
    }

    /** The same tree, in which each LIMIT and window of rows breaks ties by all other columns. */
    static RelNode withoutTies(RelNode tree) {
        return Children.bottomUp(
                tree,
                (written, node) -> {
                    if (node instanceof Sort sort && (sort.fetch != null || sort.offset != null)) {
                        return withoutTies(sort);
                    }
                    return node instanceof Project project && project.containsOver()
                            ? project.accept(new TotalOrders(project.getInput()))
                            : node;
                });
    }

    private static RelNode withoutTies(Sort sort) {
        List<RelFieldCollation> order = new ArrayList<>(sort.getCollation().getFieldCollations());
        for (RexNode column : comparable(sort.getInput())) {
            int index = ((RexInputRef) column).getIndex();
            if (!sort.getCollation().getKeys().contains(index)) {
                order.add(
                        new RelFieldCollation(
                                index,
                                RelFieldCollation.Direction.ASCENDING,
                                RelFieldCollation.NullDirection.FIRST));
            }
        }
        return LogicalSort.create(
                sort.getInput(), RelCollations.of(order), sort.offset, sort.fetch);
    }

    private static List<RexNode> comparable(RelNode node) {
        return Trees.columns(node).stream().filter(e -> Key.isComparable(e.getType())).toList();
    }

    private static final class TotalOrders extends RexShuttle {
        private final RelNode input;

        TotalOrders(RelNode input) {
            this.input = input;
        }

        @Override
        public RexNode visitOver(RexOver over) {
            boolean seesTies =
                    over.getOperator() instanceof SqlRankFunction
                            ? over.isA(SqlKind.ROW_NUMBER)
                            : over.getWindow().isRows();
            return seesTies ? super.visitOver(over) : over;
        }

        @Override
        public RexWindow visitWindow(RexWindow window) {
            List<RexFieldCollation> order = new ArrayList<>(window.orderKeys);
            for (RexNode column : comparable(input)) {
                if (!window.partitionKeys.contains(column)
                        && order.stream().noneMatch(key -> column.equals(key.left))) {
                    order.add(new RexFieldCollation(column, Set.of(SqlKind.NULLS_FIRST)));
                }
            }
            return input.getCluster()
                    .getRexBuilder()
                    .makeWindow(
                            window.partitionKeys,
                            ImmutableList.copyOf(order),
                            window.getLowerBound(),
                            window.getUpperBound(),
                            window.isRows());
        }
    }

    /**
     * The values of some expressions for all rows that a tree can give, whatever its random
     * functions return.
     *
     * @throws QueryException if those values are random themselves
     */
    static RelNode valuesOf(RelNode tree, List<RexNode> values) {
        Superset all = superset(tree);
        if (!values.stream().allMatch(all::isFixed)) {
            throw new QueryException(
                    "A subquery depends on a value of the outer query that is not deterministic, and"
                            + " would have to be computed twice. Store the outer rows in a table first.");
        }
        return Nodes.project(all.rows, values, "key");
    }

    private static Superset superset(RelNode node) {
        if (Trees.isDeterministic(node)) {
            return new Superset(node, ImmutableBitSet.of());
        } else if (node.getInputs().isEmpty()) {
            return new Superset(node, Trees.allColumns(node));
        }
        List<Superset> inputs = node.getInputs().stream().map(Repeatable::superset).toList();
        Superset first = inputs.get(0);
        if (node instanceof Filter filter) {
            return new Superset(
                    Trees.filter(first.rows, first.fixedPartsOf(filter.getCondition())),
                    first.random);
        } else if (node instanceof Sort || node instanceof Minus || node instanceof Intersect) {
            return first;
        } else if (node instanceof Join join) {
            return superset(join, first, inputs.get(1));
        }
        ImmutableBitSet.Builder random = ImmutableBitSet.builder();
        for (int column : Trees.allColumns(node)) {
            if (!isFixed(node, column, inputs)) {
                random.set(column);
            }
        }
        RelNode rows = node.copy(node.getTraitSet(), inputs.stream().map(Superset::rows).toList());
        return new Superset(rows, random.build());
    }

    private static boolean isFixed(RelNode node, int column, List<Superset> inputs) {
        Superset first = inputs.get(0);
        if (node instanceof Project project) {
            RexNode value = project.getProjects().get(column);
            return first.isFixed(value) && !RexOver.containsOver(value);
        } else if (node instanceof Aggregate aggregate) {
            return column < aggregate.getGroupCount()
                    && !first.random.get(aggregate.getGroupSet().nth(column));
        } else if (node instanceof Correlate) {
            return first.random.isEmpty() && Trees.isDeterministic(node.getInput(1));
        }
        return node instanceof Union && inputs.stream().noneMatch(in -> in.random.get(column));
    }

    private static Superset superset(Join join, Superset left, Superset right) {
        JoinRelType type = join.getJoinType();
        if (!type.projectsRight()) {
            return left;
        }
        int width = left.rows.getRowType().getFieldCount();
        Superset both = new Superset(join, left.random.union(right.random.shift(width)));
        List<RexNode> on = both.fixedPartsOf(join.getCondition());
        // More rows or fewer conditions may find a match where the join itself null-extends.
        boolean exact = on.equals(RelOptUtil.conjunctions(join.getCondition()));
        ImmutableBitSet random = both.random;
        if (type.generatesNullsOnLeft() && !(exact && Trees.isDeterministic(join.getLeft()))) {
            random = random.union(Trees.allColumns(left.rows));
        }
        if (type.generatesNullsOnRight() && !(exact && Trees.isDeterministic(join.getRight()))) {
            random = random.union(Trees.allColumns(right.rows).shift(width));
        }
        return new Superset(Nodes.join(type, left.rows, right.rows, on), random);
    }
}
