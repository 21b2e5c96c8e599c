package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * A largest piece of a tree made of inner joins, semi-joins, filters and projections, flattened.
 * All its expressions are over one wide row: the columns of its leaves, side by side.
 */
@Internal
public final class JoinBlock {
    /** A table or subquery of the block. One that is {@code semi} only restricts the others. */
    public record Leaf(RelNode node, int offset, boolean semi, List<String> names) {}

    private final RexBuilder rex;
    private final Map<RelNode, String> declined;
    private final List<Leaf> leaves = new ArrayList<>();
    private final List<Join> joins = new ArrayList<>();
    private final List<RexNode> conditions = new ArrayList<>();
    private final List<RexNode> outputs;

    /**
     * Flattens the block whose top is {@code root}.
     *
     * @param declined the joins that are left to Flink, with reasons; more may be added
     */
    public JoinBlock(RelNode root, Map<RelNode, String> declined) {
        this.rex = root.getCluster().getRexBuilder();
        this.declined = declined;
        this.outputs = flatten(root);
    }

    public RexBuilder rex() {
        return rex;
    }

    public List<Leaf> leaves() {
        return leaves;
    }

    public List<Join> joins() {
        return joins;
    }

    /** The conjuncts of all its predicates, the innermost first. */
    public List<RexNode> conditions() {
        return conditions;
    }

    /** The columns of the root. */
    public List<RexNode> outputs() {
        return outputs;
    }

    /** The leaves that an expression reads. */
    public ImmutableBitSet leavesOf(RexNode expression) {
        ImmutableBitSet.Builder read = ImmutableBitSet.builder();
        for (int column : RelOptUtil.InputFinder.bits(expression)) {
            int leaf = leaves.size() - 1;
            while (leaves.get(leaf).offset() > column) {
                leaf--;
            }
            read.set(leaf);
        }
        return read.build();
    }

    public boolean isOnOneLeaf(RexNode expression) {
        return leavesOf(expression).cardinality() <= 1;
    }

    /** The leaf of an expression on one leaf. Constants belong to the first. */
    public int leafOf(RexNode expression) {
        return Math.max(0, leavesOf(expression).nextSetBit(0));
    }

    /** An expression on one leaf, over that leaf's own row. */
    public RexNode local(RexNode expression) {
        return RexUtil.shift(expression, -leaves.get(leafOf(expression)).offset());
    }

    /** The key of a condition that equates a value of one leaf with a value of another. */
    public Optional<Key> keyOf(RexNode condition) {
        return isOnOneLeaf(condition)
                ? Optional.empty()
                : Key.of(rex, condition)
                        .filter(key -> isOnOneLeaf(key.left()) && isOnOneLeaf(key.right()));
    }

    public List<String> columnNames() {
        return leaves.stream().flatMap(leaf -> leaf.names().stream()).toList();
    }

    private List<RexNode> flatten(RelNode node) {
        if (node instanceof Filter filter && RexUtil.isDeterministic(filter.getCondition())) {
            List<RexNode> input = flatten(filter.getInput());
            conditions.addAll(conjuncts(filter.getCondition(), input));
            return input;
        }
        if (node instanceof Project project && canInline(project)) {
            List<RexNode> input = flatten(project.getInput());
            List<RexNode> columns =
                    project.getProjects().stream().map(e -> over(e, input)).toList();
            if (!reachesJoin(project)) {
                rename(columns, project.getRowType().getFieldNames());
            }
            return columns;
        }
        if (node instanceof Join join && isCandidate(join)) {
            return join.getJoinType() == JoinRelType.SEMI ? flattenSemi(join) : flattenInner(join);
        }
        return addLeaf(node, false);
    }

    /** Gives the columns of the latest leaf the names by which the query knows them. */
    private void rename(List<RexNode> columns, List<String> names) {
        Leaf leaf = leaves.get(leaves.size() - 1);
        for (int index = columns.size() - 1; index >= 0; index--) {
            if (columns.get(index) instanceof RexInputRef column
                    && !names.get(index).contains("$")) {
                leaf.names().set(column.getIndex() - leaf.offset(), names.get(index));
            }
        }
    }

    private List<RexNode> flattenInner(Join join) {
        List<RexNode> both = new ArrayList<>(flatten(join.getLeft()));
        both.addAll(flatten(join.getRight()));
        conditions.addAll(conjuncts(join.getCondition(), both));
        joins.add(join);
        return both;
    }

    /** A semi-join on equalities is a join with the distinct keys of its right side. */
    private List<RexNode> flattenSemi(Join join) {
        int leavesBefore = leaves.size();
        int joinsBefore = joins.size();
        int conditionsBefore = conditions.size();
        List<RexNode> left = flatten(join.getLeft());
        List<RexNode> both = new ArrayList<>(left);
        both.addAll(addLeaf(join.getRight(), true));
        List<RexNode> own = conjuncts(join.getCondition(), both);
        List<RexNode> across =
                own.stream()
                        .filter(e -> leavesOf(e).get(leaves.size() - 1) && !isOnOneLeaf(e))
                        .toList();
        if (!across.isEmpty() && across.stream().allMatch(e -> keyOf(e).isPresent())) {
            conditions.addAll(own);
            joins.add(join);
            return left;
        }
        declined.put(join, "its condition is not made of equalities between two tables");
        leaves.subList(leavesBefore, leaves.size()).clear();
        joins.subList(joinsBefore, joins.size()).clear();
        conditions.subList(conditionsBefore, conditions.size()).clear();
        return addLeaf(join, false);
    }

    private List<RexNode> addLeaf(RelNode node, boolean semi) {
        Leaf last = leaves.isEmpty() ? null : leaves.get(leaves.size() - 1);
        int offset = last == null ? 0 : last.offset() + last.node().getRowType().getFieldCount();
        leaves.add(
                new Leaf(node, offset, semi, new ArrayList<>(node.getRowType().getFieldNames())));
        return Trees.columns(node).stream().map(column -> RexUtil.shift(column, offset)).toList();
    }

    private boolean isCandidate(Join join) {
        return (join.getJoinType() == JoinRelType.INNER || join.getJoinType() == JoinRelType.SEMI)
                && join.getVariablesSet().isEmpty()
                && RexUtil.isDeterministic(join.getCondition())
                && !declined.containsKey(join);
    }

    /** Expressions over a single table stay with it, where each is evaluated once for a row. */
    private boolean canInline(Project project) {
        return project.getProjects().stream()
                        .map(Key::unwidened)
                        .allMatch(RexInputRef.class::isInstance)
                || (!project.containsOver()
                        && project.getProjects().stream().allMatch(RexUtil::isDeterministic)
                        && reachesJoin(project.getInput()));
    }

    private boolean reachesJoin(RelNode node) {
        if (node instanceof Project || node instanceof Filter) {
            return reachesJoin(node.getInput(0));
        }
        return node instanceof Join join && isCandidate(join);
    }

    /** Splits a condition at its ANDs, after taking out what all branches of an OR share. */
    private List<RexNode> conjuncts(RexNode condition, List<RexNode> input) {
        List<RexNode> conjuncts = new ArrayList<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(over(condition, input))) {
            conjuncts.addAll(
                    conjunct.isA(SqlKind.OR) && !isOnOneLeaf(conjunct)
                            ? RelOptUtil.conjunctions(RexUtil.pullFactors(rex, conjunct))
                            : List.of(conjunct));
        }
        return conjuncts;
    }

    private static RexNode over(RexNode expression, List<RexNode> input) {
        return Expressions.substitute(expression, column -> input.get(column.getIndex()));
    }
}
