package io.flinkmpc.sql.planner.trees;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableFunctionScan;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/** Questions about relational trees, and small changes to them. */
@Internal
public final class Trees {
    private Trees() {}

    public static boolean contains(RelNode tree, Class<? extends RelNode> kind) {
        return anyNode(tree, kind::isInstance);
    }

    public static boolean anyNode(RelNode tree, Predicate<RelNode> test) {
        return test.test(tree) || tree.getInputs().stream().anyMatch(in -> anyNode(in, test));
    }

    public static boolean hasSubquery(RelNode tree) {
        return anyCall(tree, RexSubQuery.class::isInstance);
    }

    public static boolean isDeterministic(RelNode tree) {
        return !anyCall(tree, call -> !call.getOperator().isDeterministic());
    }

    /** Whether a tree gives the same rows each time that it is computed. */
    public static boolean isRepeatable(RelNode tree) {
        return isDeterministic(tree)
                && !anyCall(tree, RexOver.class::isInstance)
                && !anyNode(
                        tree,
                        node ->
                                node instanceof Sort sort
                                        && (sort.fetch != null || sort.offset != null));
    }

    public static boolean anyCall(RelNode tree, Predicate<RexCall> test) {
        return anyNode(
                tree, node -> expressions(node).stream().anyMatch(e -> Expressions.any(e, test)));
    }

    public static List<RexNode> expressions(RelNode node) {
        if (node instanceof Project project) {
            return project.getProjects();
        } else if (node instanceof Filter filter) {
            return List.of(filter.getCondition());
        } else if (node instanceof Join join) {
            return List.of(join.getCondition());
        } else if (node instanceof TableFunctionScan scan) {
            return List.of(scan.getCall());
        }
        return List.of();
    }

    public static ImmutableBitSet allColumns(RelNode node) {
        return ImmutableBitSet.range(node.getRowType().getFieldCount());
    }

    public static List<RexNode> columns(RelNode node) {
        return List.copyOf(node.getCluster().getRexBuilder().identityProjects(node.getRowType()));
    }

    public static RelNode project(RelNode input, List<RexNode> expressions) {
        return project(input, expressions, Collections.nCopies(expressions.size(), "column"));
    }

    /** A projection whose names are made unique. */
    public static RelNode project(RelNode input, List<RexNode> expressions, List<String> names) {
        return LogicalProject.create(input, List.of(), expressions, names);
    }

    public static RelNode filter(RelNode input, List<RexNode> conditions) {
        RexBuilder rex = input.getCluster().getRexBuilder();
        return conditions.isEmpty()
                ? input
                : LogicalFilter.create(
                        input, RexUtil.flatten(rex, RexUtil.composeConjunction(rex, conditions)));
    }

    public static RelNode aggregate(RelNode input, int keys, List<AggregateCall> calls) {
        return LogicalAggregate.create(input, List.of(), ImmutableBitSet.range(keys), null, calls);
    }

    /** Gives a node the names and types of {@code type}, whose values it already holds. */
    public static RelNode conform(RelNode node, RelDataType type) {
        return node.getRowType().equals(type) ? node : conform(node, columns(node), type);
    }

    public static RelNode conform(RelNode input, List<RexNode> expressions, RelDataType type) {
        RexBuilder rex = input.getCluster().getRexBuilder();
        List<RexNode> typed = new ArrayList<>();
        for (RelDataTypeField field : type.getFieldList()) {
            typed.add(Expressions.cast(rex, expressions.get(field.getIndex()), field.getType()));
        }
        return project(input, typed, type.getFieldNames());
    }

    public static RelNode withInputs(RelNode node, UnaryOperator<RelNode> change) {
        List<RelNode> inputs = node.getInputs().stream().map(change).toList();
        return inputs.equals(node.getInputs()) ? node : node.copy(node.getTraitSet(), inputs);
    }

    /** Applies a shuttle to the expressions of every node. */
    public static RelNode withExpressions(RelNode tree, RexShuttle shuttle) {
        return withInputs(tree, input -> withExpressions(input, shuttle)).accept(shuttle);
    }

    /** Flink refuses a hint that names a table which is no longer an input of a join. */
    public static RelNode withoutJoinHints(RelNode tree) {
        RelNode node = withInputs(tree, Trees::withoutJoinHints);
        return node instanceof Join join && !join.getHints().isEmpty()
                ? join.withHints(List.of())
                : node;
    }
}
