package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;

/**
 * The inputs of a projection, filter or join, which gain a column for each spelling that is asked
 * for. Expressions see the original columns first, and then the spellings in that order.
 */
final class SpelledInputs {
    private final RelNode node;
    private final BiFunction<RelNode, Integer, RelNode> widen;
    private final RexBuilder rex;
    private final RelDataType text;
    private final List<RelNode> inputs;

    /** The input of each column. */
    private final List<Integer> owners = new ArrayList<>();

    /** Takes the function that appends the spelling of a column to a node. */
    SpelledInputs(RelNode node, BiFunction<RelNode, Integer, RelNode> widen) {
        this.node = node;
        this.widen = widen;
        this.rex = node.getCluster().getRexBuilder();
        this.text = SpelledKeys.textType(rex.getTypeFactory(), true);
        this.inputs = new ArrayList<>(node.getInputs());
        for (int input = 0; input < inputs.size(); input++) {
            owners.addAll(
                    Collections.nCopies(inputs.get(input).getRowType().getFieldCount(), input));
        }
    }

    RexNode spelling(RexNode expression) {
        RexNode value = RexUtil.removeNullabilityCast(rex.getTypeFactory(), expression);
        if (value instanceof RexInputRef column) {
            int input = owners.get(column.getIndex());
            int local = column.getIndex() - owners.indexOf(input);
            inputs.set(input, widen.apply(inputs.get(input), local));
            owners.add(input);
            return new RexInputRef(owners.size() - 1, text);
        }
        if (value instanceof RexCall call
                && (call.isA(SqlKind.CASE)
                        || call.getOperator().getName().equalsIgnoreCase("COALESCE"))) {
            return ofChoice(call);
        }
        return Expressions.cast(rex, value, text);
    }

    /** A choice among values, such as the column of {@code USING}, is spelled as the chosen one. */
    private RexNode ofChoice(RexCall choice) {
        List<RexNode> operands = new ArrayList<>(choice.getOperands());
        for (int index = 0; index < operands.size(); index++) {
            if (!RexUtil.isCasePredicate(choice, index)) {
                operands.set(index, spelling(KeyCalls.unwidened(operands.get(index))));
            }
        }
        return choice.clone(text, operands);
    }

    /** The node with other expressions. A filter or join passes the spellings on, at its end. */
    RelNode nodeWith(List<RexNode> expressions) {
        if (node instanceof Join join) {
            return joinOn(join, expressions.get(0));
        }
        if (node instanceof Filter filter) {
            return filter.copy(filter.getTraitSet(), inputs.get(0), expressions.get(0));
        }
        List<String> names = new ArrayList<>(node.getRowType().getFieldNames());
        names.addAll(Collections.nCopies(expressions.size() - names.size(), "spelling"));
        return Trees.project(inputs.get(0), expressions, names);
    }

    private RelNode joinOn(Join join, RexNode condition) {
        List<Integer> inJoin =
                IntStream.range(0, owners.size())
                        .boxed()
                        .sorted(Comparator.comparing(owners::get))
                        .toList();
        Join wide =
                join.copy(
                        join.getTraitSet(),
                        Expressions.substitute(
                                condition,
                                old ->
                                        new RexInputRef(
                                                inJoin.indexOf(old.getIndex()), old.getType())),
                        inputs.get(0),
                        inputs.get(1),
                        join.getJoinType(),
                        join.isSemiJoinDone());
        List<RexNode> columns = Trees.columns(wide);
        List<Integer> order =
                IntStream.range(0, owners.size())
                        .map(inJoin::indexOf)
                        .filter(position -> position < columns.size())
                        .boxed()
                        .toList();
        return Trees.project(
                wide,
                order.stream().map(columns::get).toList(),
                order.stream().map(wide.getRowType().getFieldNames()::get).toList());
    }
}
