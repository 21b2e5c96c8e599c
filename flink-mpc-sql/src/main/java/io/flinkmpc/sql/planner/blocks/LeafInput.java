package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.trees.ColumnNames;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;

/**
 * An input of our join: a leaf after its filters, with only the values that the rule reads. The
 * leaves of a self-join share one, and so one scan.
 */
final class LeafInput {
    private final String name;
    private final Leaf leaf;
    private final List<RexNode> filters;
    private final List<RexNode> values = new ArrayList<>();

    LeafInput(String name, Leaf leaf, List<RexNode> filters) {
        this.name = name;
        this.leaf = leaf;
        this.filters = filters;
    }

    String name() {
        return name;
    }

    boolean serves(Leaf other, List<RexNode> otherFilters) {
        return !leaf.distinct()
                && !other.distinct()
                && leaf.copies().equals(other.copies())
                && filters.equals(otherFilters)
                && TableAliases.without(leaf.node()).deepEquals(TableAliases.without(other.node()))
                && Trees.isDeterministic(leaf.node());
    }

    /** Finds or adds a column for each binding, and returns the variables by column. */
    Map<Integer, String> bind(List<RuleDraft.Binding> bindings) {
        Map<Integer, String> variables = new HashMap<>();
        for (RuleDraft.Binding binding : bindings) {
            int column = 0;
            while (column < values.size()
                    && (variables.containsKey(column)
                            || !values.get(column).equals(binding.value()))) {
                column++;
            }
            if (column == values.size()) {
                values.add(binding.value());
            }
            variables.put(column, binding.variable());
        }
        return variables;
    }

    Atom atom(Map<Integer, String> variables) {
        List<Term> terms = new ArrayList<>();
        for (int column = 0; column < columns().size(); column++) {
            String variable = variables.get(column);
            terms.add(variable == null ? new Term.Wildcard() : new Term.Variable(variable));
        }
        return new Atom(name, terms);
    }

    /** What Flink computes for this input. */
    RelNode tree() {
        if (!leaf.copies().isEmpty()) {
            return RowCopies.of(leaf, filters, columns());
        }
        RelNode rows = Trees.project(Trees.filter(leaf.node(), filters), columns());
        return leaf.distinct() ? Trees.aggregate(rows, columns().size(), List.of()) : rows;
    }

    String describe() {
        Printer printer = new Printer(rex(), ColumnNames.spelled(leaf.node(), leaf.names()));
        return name
                + ": "
                + (leaf.distinct() ? "distinct " : "")
                + (values.isEmpty() ? "no column" : printer.all(values, ", "))
                + (filters.isEmpty() ? "" : " where " + printer.all(filters, " AND "))
                + (leaf.copies().isEmpty()
                        ? ""
                        : ", from " + leaf.copiesOfARow() + " copies of each row");
    }

    private List<RexNode> columns() {
        return values.isEmpty() ? List.of(rex().makeLiteral(true)) : values;
    }

    private RexBuilder rex() {
        return leaf.node().getCluster().getRexBuilder();
    }
}
