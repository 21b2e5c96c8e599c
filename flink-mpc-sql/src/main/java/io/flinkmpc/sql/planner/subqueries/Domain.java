package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Gives a subquery's rows the values of the outer row, so that an operator can treat all outer rows
 * at once. They come from the paper's domain D: the distinct values that the outer rows have. Where
 * the subquery equates each of them with a value of its own, that value serves and no D is joined.
 */
final class Domain {
    private final OuterRow row;
    private final RexBuilder rex;
    private final Parameters parameters;
    private final Function<List<RexNode>, RelNode> outerValues;

    /** Rows that do not read the outer row but for some links, one for each parameter. */
    record Bound(RelNode rows, List<RexNode> outputs, List<Link> links) {
        Lifted lifted(Lifted.Matches matches) {
            RexBuilder rex = rows.getCluster().getRexBuilder();
            return new Lifted(
                    rows,
                    links.stream().map(link -> link.condition(rex)).toList(),
                    outputs,
                    matches);
        }
    }

    /** Takes the function that gives the values of some expressions for all outer rows. */
    Domain(OuterRow row, RelOptCluster cluster, Function<List<RexNode>, RelNode> outerValues) {
        this.row = row;
        this.rex = row.rex();
        this.parameters = new Parameters(row, cluster);
        this.outerValues = outerValues;
    }

    OuterRow row() {
        return row;
    }

    Parameters parameters() {
        return parameters;
    }

    /** Binds the parameters of {@code others}, and then those of the subquery itself. */
    Bound bind(Lifted subquery, List<RexNode> others) {
        List<RexNode> all =
                Nodes.concat(others, Nodes.concat(subquery.conditions(), subquery.outputs()));
        List<RexNode> wanted = parameters.of(all);
        // Substitution lets through values that no outer row has, on which nothing may fail.
        boolean safe = all.stream().filter(row::isReadBy).allMatch(Expressions::cannotFail);
        Optional<Bound> substituted =
                safe || wanted.isEmpty() ? substituted(subquery, wanted) : Optional.empty();
        return substituted.orElseGet(() -> joined(JoinRelType.INNER, subquery, wanted));
    }

    private Optional<Bound> substituted(Lifted subquery, List<RexNode> wanted) {
        Map<RexNode, Link> byParameter = new HashMap<>();
        List<RexNode> tests = new ArrayList<>();
        for (RexNode condition : subquery.conditions()) {
            Optional<Link> link =
                    Link.of(row, condition)
                            .filter(found -> wanted.contains(found.outer()))
                            .filter(found -> !byParameter.containsKey(found.outer()))
                            .flatMap(this::inOuterType);
            if (link.isEmpty()) {
                tests.add(condition);
                continue;
            }
            byParameter.put(link.get().outer(), link.get());
            if (!link.get().nullSafe() && link.get().inner().getType().isNullable()) {
                tests.add(rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, link.get().inner()));
            }
        }
        if (byParameter.size() < wanted.size()) {
            return Optional.empty();
        }
        List<Link> links = wanted.stream().map(byParameter::get).toList();
        return Optional.of(
                new Bound(
                        Trees.filter(subquery.rows(), parameters.localised(tests, links)),
                        parameters.localised(subquery.outputs(), links),
                        links));
    }

    /** The link with an inner value that can stand for the outer one. */
    private Optional<Link> inOuterType(Link link) {
        RexNode inner = link.inner();
        RelDataType type =
                rex.getTypeFactory()
                        .createTypeWithNullability(
                                link.outer().getType(), inner.getType().isNullable());
        RexNode cast = Expressions.cast(rex, inner, type);
        return cast.equals(inner) || KeyCalls.unwidened(cast).equals(inner)
                ? Optional.of(link.withInner(cast))
                : Optional.empty();
    }

    /** The values of the outer rows that have a match, or with ANTI of those that have none. */
    Lifted matching(JoinRelType type, Lifted subquery) {
        return joined(type, subquery.withOutputs(List.of()), parameters.of(subquery.conditions()))
                .lifted(Lifted.Matches.AT_MOST_ONE);
    }

    /** The same subquery, in which a row of NULLs that stands in for no match is a real one. */
    Lifted withoutNullExtension(Lifted subquery) {
        if (subquery.matches() != Lifted.Matches.ONE_OR_NULLS) {
            return subquery;
        }
        Bound nullExtended =
                joined(
                        JoinRelType.LEFT,
                        subquery.withOutputs(List.of()),
                        parameters.of(subquery.conditions()));
        List<RexNode> columns = Nodes.columnsFrom(nullExtended.rows(), nullExtended.links().size());
        return nullExtended
                .lifted(Lifted.Matches.AT_MOST_ONE)
                .withOutputs(Nodes.over(subquery.outputs(), columns))
                .where(row, Nodes.over(subquery.having(), columns));
    }

    /** D, joined with the subquery's rows on its conditions. */
    private Bound joined(JoinRelType type, Lifted subquery, List<RexNode> wanted) {
        RelNode domain =
                Nodes.distinct(outerValues.apply(wanted.stream().map(row::toInputs).toList()));
        List<Link> links = new ArrayList<>();
        for (RexNode column : Trees.columns(domain)) {
            links.add(new Link(column, wanted.get(links.size()), true));
        }
        List<RexNode> on =
                parameters.localised(Nodes.shifted(subquery.conditions(), wanted.size()), links);
        boolean dropsUnmatched = type == JoinRelType.INNER || type == JoinRelType.SEMI;
        for (int index = 0; dropsUnmatched && index < links.size(); index++) {
            ImmutableBitSet column = ImmutableBitSet.of(index);
            if (on.stream().anyMatch(e -> Nulls.rejects(e, column))) {
                links.set(index, new Link(links.get(index).inner(), wanted.get(index), false));
            }
        }
        return new Bound(
                Nodes.join(type, domain, subquery.rows(), on),
                parameters.localised(Nodes.shifted(subquery.outputs(), wanted.size()), links),
                links);
    }
}
