package io.flinkmpc.sql.planner.subqueries;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.rex.RexWindow;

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
        }
        throw new NotUnnestable(node);
    }

    private Lifted rowsOf(RelNode node) {
        return domain.unpadded(lift(node));
    }

    private Partitioned partitioned(RelNode node) {
        return Partitioned.of(domain, rowsOf(node), RelOptUtil.getFieldTypeList(node.getRowType()));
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
        Partitioned rows =
                row.isReadBy(values)
                        ? Partitioned.of(domain.bind(input, values), types)
                        : Partitioned.of(domain, input, types);
        List<Link> links = new ArrayList<>();
        rows.keys().forEach(key -> links.add(rows.links().get(links.size()).withInner(key)));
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

    /** All inputs get the same parameters as further columns. */
    private Lifted setOperation(SetOp operation) {
        List<Lifted> inputs = operation.getInputs().stream().map(this::rowsOf).toList();
        List<Partitioned> keyed = Partitioned.alike(domain, operation, inputs, List.of());
        RelNode combined =
                operation.copy(
                        operation.getTraitSet(), keyed.stream().map(Partitioned::rows).toList());
        return new Partitioned(combined, Partitioned.commonLinks(keyed), List.of())
                .after(combined, keyed.get(0).width(), Lifted.Matches.ANY);
    }
}
