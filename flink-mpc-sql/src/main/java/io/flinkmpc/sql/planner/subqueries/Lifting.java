package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Children;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalCorrelate;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.rex.RexWindow;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Lifts the dependence on one outer row out of a tree that has no subqueries itself. This is the
 * paper's push-down of the dependent join, seen from below: one rule for each operator.
 */
final class Lifting {
    private final Domain domain;
    private final OuterRow row;

    Lifting(Domain domain) {
        this.domain = domain;
        this.row = domain.row();
    }

    Lifted lift(RelNode node) {
        if (!row.isReadBy(node)) {
            return Lifted.independent(node);
        } else if (node instanceof Filter filter) {
            Lifted input = lift(filter.getInput());
            return input.where(row, RelOptUtil.conjunctions(input.inlined(filter.getCondition())));
        } else if (node instanceof Project project) {
            return project(project);
        } else if (node instanceof Join join && join.getJoinType() == JoinRelType.FULL) {
            return lift(LiftedJoins.asUnion(join));
        } else if (node instanceof Join join) {
            return new LiftedJoins(domain)
                    .lift(join, rowsOf(join.getLeft()), rowsOf(join.getRight()));
        } else if (node instanceof Aggregate aggregate) {
            return LiftedAggregates.lift(aggregate, this::partitioned);
        } else if (node instanceof Sort sort) {
            return sort.fetch == null && sort.offset == null
                    ? lift(sort.getInput())
                    : Limits.lift(sort, partitioned(sort.getInput()));
        } else if (node instanceof SetOp operation) {
            return setOperation(operation);
        } else if (node instanceof Correlate join && !Trees.contains(join, Snapshot.class)) {
            return byRow(
                    rowsOf(join.getLeft()),
                    RelOptUtil.getFieldTypeList(join.getLeft().getRowType()),
                    join);
        } else if (Unnesting.isComputedByRow(node) && !(node instanceof Snapshot)) {
            RelNode one = LogicalValues.createOneRow(node.getCluster());
            Correlate join =
                    LogicalCorrelate.create(
                            one,
                            node,
                            List.of(),
                            node.getCluster().createCorrel(),
                            ImmutableBitSet.of(),
                            JoinRelType.INNER);
            return byRow(Lifted.independent(one).withOutputs(List.of()), List.of(), join);
        }
        throw new NotUnnestable(node);
    }

    private Lifted rowsOf(RelNode node) {
        return domain.withoutNullExtension(lift(node));
    }

    private Partitioned partitioned(RelNode node) {
        return Partitioned.of(domain, rowsOf(node), RelOptUtil.getFieldTypeList(node.getRowType()));
    }

    /** For an operator whose expressions may read the outer row: their parameters are keys too. */
    private Partitioned partitioned(Lifted input, List<RelDataType> types, List<RexNode> read) {
        return row.isReadBy(read)
                ? Partitioned.of(domain.bind(input, read), types)
                : Partitioned.of(domain, input, types);
    }

    /** Windows and random values are computed in place. All other expressions wait for the join. */
    private Lifted project(Project project) {
        List<RexNode> values = project.getProjects();
        if (!project.containsOver() && values.stream().allMatch(RexUtil::isDeterministic)) {
            Lifted input = lift(project.getInput());
            return input.withOutputs(Nodes.over(values, input.outputs()));
        }
        Lifted input = rowsOf(project.getInput());
        List<RelDataType> types = RelOptUtil.getFieldTypeList(project.getInput().getRowType());
        Partitioned rows = partitioned(input, types, values);
        List<Link> links = rows.linksTo(Trees.columns(rows.rows())::get);
        List<RexNode> computed =
                new RexShuttle() {
                    @Override
                    public RexWindow visitWindow(RexWindow window) {
                        return row.rex()
                                .makeWindow(
                                        Nodes.concat(rows.keys(), window.partitionKeys),
                                        window.orderKeys,
                                        window.getLowerBound(),
                                        window.getUpperBound(),
                                        window.isRows());
                    }
                }.apply(domain.parameters().localised(values, links));
        return rows.after(
                Nodes.project(rows.rows(), Nodes.concat(computed, rows.keys()), "value"),
                values.size(),
                input.matches());
    }

    /** UNNEST or a table function, which then reads the parameters from its left side. */
    private Lifted byRow(Lifted left, List<RelDataType> types, Correlate join) {
        List<RexNode> read =
                Children.distinct(join.getRight()).stream()
                        .flatMap(node -> Trees.expressions(node).stream())
                        .filter(row::isReadBy)
                        .toList();
        Partitioned rows = partitioned(left, types, read);
        CorrelationId id = join.getCorrelationId();
        RexNode wide = row.rex().makeCorrel(rows.rows().getRowType(), id);
        List<Link> links = rows.linksTo(key -> row.rex().makeFieldAccess(wide, key));
        RelNode right =
                Trees.withExpressions(join.getRight(), domain.parameters().localiser(links));
        ImmutableBitSet required = RelOptUtil.correlationColumns(id, right);
        return rows.after(
                join.copy(join.getTraitSet(), rows.rows(), right, id, required, join.getJoinType()),
                rows.width(),
                Lifted.Matches.ANY);
    }

    /** All inputs get the same parameters as further columns. */
    private Lifted setOperation(SetOp operation) {
        List<Lifted> inputs = operation.getInputs().stream().map(this::rowsOf).toList();
        List<Partitioned> keyed = Partitioned.alike(domain, operation, inputs);
        RelNode combined =
                operation.copy(
                        operation.getTraitSet(), keyed.stream().map(Partitioned::rows).toList());
        return new Partitioned(combined, Partitioned.commonLinks(keyed), List.of())
                .after(combined, keyed.get(0).width(), Lifted.Matches.ANY);
    }
}
