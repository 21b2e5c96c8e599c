package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;

/**
 * A subquery's rows for all outer rows together, with keys that say whose they are. An operator
 * that works on each partition by itself then works for each outer row.
 *
 * @param rows the subquery's columns, and then the keys
 * @param links one for each key
 * @param filters conditions on the outer row alone, without which it has no rows
 */
record Partitioned(RelNode rows, List<Link> links, List<RexNode> filters) {

    /** Takes the types that the subquery's columns are to have. */
    static Partitioned of(Domain domain, Lifted subquery, List<RelDataType> types) {
        if (!isKeyed(domain.row(), subquery)) {
            return of(domain.bind(subquery, List.of()), types);
        }
        List<Link> links = new ArrayList<>();
        List<RexNode> filters = new ArrayList<>();
        for (RexNode condition : subquery.conditions()) {
            Link.of(domain.row(), condition)
                    .ifPresentOrElse(links::add, () -> filters.add(condition));
        }
        Partitioned keyed = of(new Domain.Bound(subquery.rows(), subquery.outputs(), links), types);
        return new Partitioned(keyed.rows, keyed.links, filters);
    }

    static Partitioned of(Domain.Bound bound, List<RelDataType> types) {
        RexBuilder rex = bound.rows().getCluster().getRexBuilder();
        List<RexNode> columns = new ArrayList<>();
        for (RexNode output : bound.outputs()) {
            columns.add(Expressions.cast(rex, output, types.get(columns.size())));
        }
        bound.links().forEach(link -> columns.add(link.inner()));
        return new Partitioned(
                Nodes.project(bound.rows(), columns, "key"), bound.links(), List.of());
    }

    /** The inputs of a node, each with the parameters of all as its keys. */
    static List<Partitioned> alike(Domain domain, RelNode node, List<Lifted> inputs) {
        List<RexNode> all = new ArrayList<>();
        inputs.forEach(input -> all.addAll(Nodes.concat(input.conditions(), input.outputs())));
        List<Partitioned> keyed = new ArrayList<>();
        for (Lifted input : inputs) {
            RelDataType type = node.getInput(keyed.size()).getRowType();
            keyed.add(of(domain.bind(input, all), RelOptUtil.getFieldTypeList(type)));
        }
        return keyed;
    }

    /** For each key of such inputs, a link that lets NULL match if one of theirs does. */
    static List<Link> commonLinks(List<Partitioned> inputs) {
        List<Link> links = new ArrayList<>(inputs.get(0).links);
        for (Partitioned input : inputs) {
            for (int index = 0; index < links.size(); index++) {
                if (input.links.get(index).nullSafe()) {
                    links.set(index, input.links.get(index));
                }
            }
        }
        return links;
    }

    /** Whether the outer row is read only by links and filters, so that no domain is needed. */
    static boolean isKeyed(OuterRow row, Lifted subquery) {
        return !row.isReadBy(subquery.outputs())
                && subquery.conditions().stream()
                        .allMatch(e -> !Link.readsRows(e) || Link.of(row, e).isPresent());
    }

    /** The number of the subquery's own columns. */
    int width() {
        return rows.getRowType().getFieldCount() - links.size();
    }

    List<RexNode> keys() {
        return Nodes.columnsFrom(rows, width());
    }

    /** The links, whose inner sides a function makes of the keys' positions. */
    List<Link> linksTo(IntFunction<RexNode> key) {
        return IntStream.range(0, links.size())
                .mapToObj(index -> links.get(index).withInner(key.apply(width() + index)))
                .toList();
    }

    /** The result of an operator over the rows, which has the keys from {@code firstKey} on. */
    Lifted after(RelNode operator, int firstKey, Lifted.Matches matches) {
        List<RexNode> outputs = new ArrayList<>(Trees.columns(operator));
        List<RexNode> conditions = new ArrayList<>();
        for (Link link : links) {
            conditions.add(
                    link.withInner(outputs.remove(firstKey))
                            .condition(rows.getCluster().getRexBuilder()));
        }
        return new Lifted(operator, Nodes.concat(conditions, filters), outputs, matches);
    }
}
