package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.nodes.Barrier;
import io.flinkmpc.sql.planner.nodes.DynamicPruning;
import io.flinkmpc.sql.planner.trees.ColumnNames;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    private final List<RexNode> pushed;
    private final List<RexNode> filters;
    private final List<RexNode> values = new ArrayList<>();

    /** Takes all its filters, and those of them that Flink alone would put on the leaf too. */
    LeafInput(String name, Leaf leaf, List<RexNode> pushed, List<RexNode> filters) {
        this.name = name;
        this.leaf = leaf;
        this.pushed = filters.stream().filter(pushed::contains).toList();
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
                && Trees.isDeterministic(leaf.node())
                // Each use may come to read other partitions.
                && !DynamicPruning.mayApplyTo(leaf.node());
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
        for (int column : order()) {
            String variable = variables.get(column);
            terms.add(variable == null ? new Term.Wildcard() : new Term.Variable(variable));
        }
        return new Atom(name, terms);
    }

    /** What Flink computes for this input. */
    RelNode tree() {
        List<RexNode> added = filters.stream().filter(e -> !pushed.contains(e)).toList();
        LeafColumns read =
                new LeafColumns(leaf, Stream.concat(added.stream(), columns().stream()).toList());
        RelNode asInFlink = read.of(Trees.filter(leaf.node(), pushed));
        boolean addsNothing = added.isEmpty() && read.areExactly(columns());
        RelNode source = addsNothing ? asInFlink : Barrier.above(asInFlink);
        List<RexNode> conditions = added.stream().map(read::remap).toList();
        List<RexNode> columns = columns().stream().map(read::remap).toList();
        if (!leaf.copies().isEmpty()) {
            return RowCopies.of(leaf.over(source), conditions, columns);
        }
        RelNode rows =
                addsNothing ? source : Trees.project(Trees.filter(source, conditions), columns);
        return leaf.distinct() ? Trees.aggregate(rows, columns.size(), List.of()) : rows;
    }

    /** Each column as the query writes it. */
    List<String> columnNames() {
        return columns().stream().map(printer()::print).toList();
    }

    private Printer printer() {
        return new Printer(rex(), ColumnNames.spelled(leaf.node(), leaf.names()));
    }

    String describe() {
        Printer printer = printer();
        return name
                + ": "
                + (leaf.distinct() ? "distinct " : "")
                + (values.isEmpty() ? "no column" : printer.all(columns(), ", "))
                + (filters.isEmpty() ? "" : " where " + printer.all(filters, " AND "))
                + (leaf.copies().isEmpty()
                        ? ""
                        : ", from " + leaf.copiesOfARow() + " copies of each row");
    }

    private List<RexNode> columns() {
        return values.isEmpty()
                ? List.of(rex().makeLiteral(true))
                : order().stream().map(values::get).toList();
    }

    /** The values follow the leaf's own order, so that most inputs need no projection of ours. */
    private List<Integer> order() {
        return IntStream.range(0, Math.max(1, values.size()))
                .boxed()
                .sorted(
                        (left, right) ->
                                LeafColumns.ORDER.compare(values.get(left), values.get(right)))
                .toList();
    }

    private RexBuilder rex() {
        return leaf.node().getCluster().getRexBuilder();
    }
}
