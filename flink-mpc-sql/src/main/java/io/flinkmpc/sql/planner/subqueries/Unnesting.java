package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.annotation.Nullable;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.calcite.rel.core.TableFunctionScan;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.flink.annotation.Internal;

/**
 * Turns all subqueries and lateral queries of a tree into joins, the innermost first. A lateral
 * join with UNNEST, a table function or a lookup table stays.
 *
 * <p>Each is a dependent join, which computes its right side for every left row. {@link Lifting}
 * rewrites that side as an independent tree and a join condition, and {@link DependentJoins} makes
 * the join. The result has none of the variables that this introduces, so equal trees stay equal.
 */
@Internal
public final class Unnesting {
    private Unnesting() {}

    /** Whether a tree has anything to unnest. */
    public static boolean isNeeded(RelNode tree) {
        return Trees.anyNode(
                tree,
                node -> hasSubquery(node) || (node instanceof Correlate join && !stays(join)));
    }

    /** Empty if an operator that has no rule here depends on an outer row. */
    public static Optional<RelNode> apply(RelNode tree) {
        try {
            return Optional.of(unnest(tree, null));
        } catch (NotUnnestable e) {
            return Optional.empty();
        }
    }

    private static RelNode unnest(RelNode node, @Nullable Scope scope) {
        if (node instanceof Correlate join) {
            return lateral(join, scope);
        }
        RelNode rebuilt = Trees.withInputs(node, input -> unnest(input, scope));
        if (!hasSubquery(node) && node.getVariablesSet().isEmpty()) {
            // A variable's type may be wrong about NULL, and the node above relies on that type.
            return scope == null
                    ? rebuilt
                    : Trees.conform(
                            rebuilt.accept(new Binder(scope, node, null)), node.getRowType());
        }
        OuterRow row = OuterRow.fresh(node);
        List<RexNode> bound = new Binder(scope, node, row).apply(Trees.expressions(node));
        if (rebuilt instanceof Filter filter) {
            return DependentJoins.filter(filter.getInput(), row, bound);
        } else if (rebuilt instanceof Project project) {
            return DependentJoins.project(project.getInput(), row, bound, node.getRowType());
        } else if (rebuilt instanceof Join join) {
            return OnClause.unnest(join, row, bound.get(0));
        }
        throw new NotUnnestable(node);
    }

    private static RelNode lateral(Correlate join, @Nullable Scope scope) {
        RelNode left = unnest(join.getLeft(), scope);
        OuterRow row = stays(join) ? null : OuterRow.fresh(join);
        RelNode right =
                unnest(join.getRight(), new Scope(scope, join, row, Set.of(), new HashMap<>()));
        return row == null
                ? join.copy(join.getTraitSet(), List.of(left, right))
                : DependentJoins.lateral(join.getJoinType(), left, row, right, join.getRowType());
    }

    private static boolean stays(Correlate join) {
        RelNode right = join.getRight();
        return !join.getJoinType().projectsRight()
                || isComputedByRow(TableAliases.bearer(right))
                || Trees.anyNode(
                        right,
                        node ->
                                isComputedByRow(node)
                                        && RelOptUtil.getVariablesUsed(node)
                                                .contains(join.getCorrelationId()));
    }

    static boolean isComputedByRow(RelNode node) {
        return node instanceof Uncollect
                || node instanceof Snapshot
                || (node instanceof TableFunctionScan && node.getInputs().isEmpty());
    }

    private static boolean hasSubquery(RelNode node) {
        return Trees.expressions(node).stream().anyMatch(SubqueryValues::areIn);
    }

    /** Resolves the variables in a node's expressions, and unnests inside its subqueries. */
    private static final class Binder extends RexShuttle {
        @Nullable private final Scope scope;
        private final RelNode node;
        @Nullable private final OuterRow row;

        Binder(@Nullable Scope scope, RelNode node, @Nullable OuterRow row) {
            this.scope = scope;
            this.node = node;
            this.row = row;
        }

        @Override
        public RexNode visitFieldAccess(RexFieldAccess access) {
            if (!(access.getReferenceExpr() instanceof RexCorrelVariable variable)) {
                return super.visitFieldAccess(access);
            } else if (scope == null) {
                throw new NotUnnestable(access);
            }
            return scope.resolve(access, variable);
        }

        @Override
        public RexNode visitSubQuery(RexSubQuery written) {
            RexSubQuery subquery = (RexSubQuery) super.visitSubQuery(written);
            Set<CorrelationId> direct = new HashSet<>();
            Trees.withExpressions(
                    subquery.rel,
                    new RexShuttle() {
                        @Override
                        public RexNode visitCorrelVariable(RexCorrelVariable variable) {
                            direct.add(variable.id);
                            return variable;
                        }
                    });
            return subquery.clone(
                    unnest(subquery.rel, new Scope(scope, node, row, direct, new HashMap<>())));
        }
    }
}
