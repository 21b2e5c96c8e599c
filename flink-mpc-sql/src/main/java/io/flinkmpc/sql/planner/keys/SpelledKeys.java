package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.delegation.PlannerBase;

/**
 * Finds how a value is spelled. A column of an inferred table is spelled as in its file, so that
 * text is read beside it and carried up to where it is asked for. All else is spelled by CAST.
 */
@Internal
public final class SpelledKeys {
    /** Asks for the spelling of its operand. */
    public static final SqlOperator SPELLING =
            new SqlFunction(
                    KeyCalls.SPELLING,
                    SqlKind.OTHER_FUNCTION,
                    call -> textType(call.getTypeFactory(), call.getOperandType(0).isNullable()),
                    null,
                    OperandTypes.ANY,
                    SqlFunctionCategory.SYSTEM);

    private final PlannerBase planner;
    private final RexBuilder rex;

    public SpelledKeys(PlannerBase planner, RexBuilder rex) {
        this.planner = planner;
        this.rex = rex;
    }

    /** Stands for the spelling of a value until the subqueries have become joins. */
    static RexNode request(RexBuilder rex, RexNode value) {
        return rex.makeCall(SPELLING, value);
    }

    static boolean isRequest(RexCall call) {
        return call.getOperator().equals(SPELLING);
    }

    static RelDataType textType(RelDataTypeFactory types, boolean nullable) {
        return types.createTypeWithNullability(
                types.createSqlType(SqlTypeName.VARCHAR, Integer.MAX_VALUE), nullable);
    }

    /** The same tree without requests. */
    public RelNode resolve(RelNode tree) {
        RelNode node = Trees.withInputs(tree, this::resolve);
        if (Trees.expressions(node).stream()
                .noneMatch(e -> Expressions.any(e, SpelledKeys::isRequest))) {
            return node;
        }
        SpelledInputs inputs = new SpelledInputs(node, this::withSpelling);
        RexShuttle requests =
                new RexShuttle() {
                    @Override
                    public RexNode visitCall(RexCall call) {
                        return isRequest(call)
                                ? Expressions.cast(
                                        rex,
                                        inputs.spelling(call.getOperands().get(0).accept(this)),
                                        call.getType())
                                : super.visitCall(call);
                    }
                };
        RelNode wide = inputs.nodeWith(requests.apply(Trees.expressions(node)));
        return Trees.conform(wide, Trees.columns(wide), node.getRowType());
    }

    /** A node with one more column at its end: the spelling of one of its own. */
    private RelNode withSpelling(RelNode node, int column) {
        Optional<String> database = InferredScans.spelledIn(node);
        if (database.isPresent()) {
            List<String> name = node.getTable().getQualifiedName();
            RelNode both =
                    planner.createRelBuilder()
                            .scan(name.get(0), database.get(), name.get(2))
                            .build();
            List<RexNode> columns = Trees.columns(both);
            return pick(
                    both,
                    node.getRowType().getFieldCount(),
                    columns.get(columns.size() / 2 + column));
        }
        if (!InferredScans.areIn(node)) {
            return withCast(node, column);
        }
        if (node instanceof Project || node instanceof Filter || node instanceof Join) {
            return through(node, column);
        } else if (node instanceof Sort || (node instanceof Union union && union.all)) {
            return Trees.withInputs(node, input -> withSpelling(input, column));
        } else if (node instanceof Union union) {
            RelNode all = union.copy(union.getTraitSet(), union.getInputs(), true);
            return withSpelling(
                    Trees.aggregate(all, all.getRowType().getFieldCount(), List.of()), column);
        } else if (node instanceof Aggregate aggregate && column < aggregate.getGroupCount()) {
            return ofGroupKey(aggregate, column);
        }
        return withCast(node, column);
    }

    private RelNode through(RelNode node, int column) {
        SpelledInputs inputs = new SpelledInputs(node, this::withSpelling);
        List<RexNode> expressions = new ArrayList<>(Trees.expressions(node));
        if (node instanceof Project) {
            expressions.add(inputs.spelling(expressions.get(column)));
            return inputs.nodeWith(expressions);
        }
        inputs.spelling(Trees.columns(node).get(column));
        return inputs.nodeWith(expressions);
    }

    /** A group whose rows spell their key in several ways takes the first of those. */
    private RelNode ofGroupKey(Aggregate aggregate, int column) {
        RelNode input = withSpelling(aggregate.getInput(), aggregate.getGroupSet().nth(column));
        int last = input.getRowType().getFieldCount() - 1;
        List<AggregateCall> calls = new ArrayList<>(aggregate.getAggCallList());
        calls.add(
                AggregateCalls.of(
                        SqlStdOperatorTable.MIN,
                        List.of(last),
                        Trees.columns(input).get(last).getType()));
        RelNode wide =
                aggregate.copy(
                        aggregate.getTraitSet(),
                        input,
                        aggregate.getGroupSet(),
                        aggregate.getGroupSets(),
                        calls);
        List<RexNode> columns = Trees.columns(wide);
        RexNode present = rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, columns.get(column));
        int width = columns.size() - 1;
        return pick(wide, width, Expressions.when(rex, present, columns.get(width)));
    }

    private RelNode withCast(RelNode node, int column) {
        List<RexNode> columns = Trees.columns(node);
        return pick(node, columns.size(), columns.get(column));
    }

    /** The first columns of a node, and a spelling. */
    private RelNode pick(RelNode node, int width, RexNode spelling) {
        List<RexNode> columns = new ArrayList<>(Trees.columns(node).subList(0, width));
        List<String> names = new ArrayList<>(node.getRowType().getFieldNames().subList(0, width));
        columns.add(Expressions.cast(rex, spelling, textType(rex.getTypeFactory(), true)));
        names.add("spelling");
        return Trees.project(node, columns, names);
    }
}
