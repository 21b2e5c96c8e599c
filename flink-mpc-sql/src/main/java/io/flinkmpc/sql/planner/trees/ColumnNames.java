package io.flinkmpc.sql.planner.trees;

import java.util.AbstractList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.annotation.Internal;

/** Names a column of a tree as the query does: by its alias, or else by how it is computed. */
@Internal
public final class ColumnNames {
    private ColumnNames() {}

    public static String of(RelNode node, int column) {
        return of(node, column, false);
    }

    /** Names that start with those of a node's columns, without the ones that Calcite made up. */
    public static List<String> spelled(RelNode node, List<String> names) {
        return IntStream.range(0, names.size())
                .mapToObj(
                        column ->
                                names.get(column).contains("$")
                                        ? of(node, column)
                                        : names.get(column))
                .toList();
    }

    /**
     * The columns of a node's inputs, side by side. The list is lazy, so that only the columns that
     * are printed are traced.
     */
    private static List<String> below(RelNode node, boolean joined) {
        List<RelNode> inputs = node.getInputs();
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                int column = index;
                int input = 0;
                while (column >= inputs.get(input).getRowType().getFieldCount()) {
                    column -= inputs.get(input++).getRowType().getFieldCount();
                }
                return of(inputs.get(input), column, joined || node instanceof Join);
            }

            @Override
            public int size() {
                return inputs.stream().mapToInt(input -> input.getRowType().getFieldCount()).sum();
            }
        };
    }

    private static String of(RelNode node, int column, boolean joined) {
        String name = node.getRowType().getFieldNames().get(column);
        boolean generated = name.contains("$");
        if (node instanceof Join || node instanceof Filter || node instanceof Sort) {
            return below(node, joined).get(column);
        } else if (node instanceof Project project) {
            RexNode value = project.getProjects().get(column);
            String source =
                    value instanceof RexInputRef picked
                            ? project.getInput().getRowType().getFieldNames().get(picked.getIndex())
                            : "";
            if (generated || unnumbered(source).equals(unnumbered(name))) {
                return new Printer(node.getCluster().getRexBuilder(), below(node, joined))
                        .print(value);
            }
        } else if (node instanceof Aggregate aggregate
                && column < aggregate.getGroupCount()
                && !joined) {
            return below(node, false).get(aggregate.getGroupSet().nth(column));
        } else if (node instanceof Aggregate aggregate
                && column >= aggregate.getGroupCount()
                && generated) {
            AggregateCall call = aggregate.getAggCallList().get(column - aggregate.getGroupCount());
            String arguments =
                    call.getArgList().stream()
                            .map(below(node, false)::get)
                            .collect(Collectors.joining(", "));
            return "%s(%s%s)"
                    .formatted(
                            call.getAggregation().getName(),
                            call.isDistinct() ? "DISTINCT " : "",
                            arguments.isEmpty() ? "*" : arguments);
        }
        return joined && !(TableAliases.bearer(node) instanceof Join)
                ? qualifier(node) + "." + name
                : name;
    }

    /** Calcite numbers a name that a row has twice. */
    private static String unnumbered(String name) {
        return name.replaceFirst("\\d+$", "");
    }

    /** The alias of a table or subquery, or else its name. */
    public static String qualifier(RelNode leaf) {
        return TableAliases.of(leaf).orElseGet(() -> Printer.nameOf(leaf));
    }
}
