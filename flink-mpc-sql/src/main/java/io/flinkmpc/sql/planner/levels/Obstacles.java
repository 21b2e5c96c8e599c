package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Printer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.functions.python.PythonFunction;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/** The conditions that a rule cannot hold, or holds at a higher price than Flink pays. */
@Internal
public final class Obstacles {
    private Obstacles() {}

    /**
     * Whether code from Flink's generator can decide a condition inside a join. There a function
     * has no task to ask for its parameters, files or metrics.
     */
    public static boolean isTestable(WideRow row, RexNode condition, ImmutableBitSet nullExtended) {
        return !Expressions.any(condition, Obstacles::needsATask)
                && row.operandsOf(condition, nullExtended).stream()
                        .allMatch(operand -> Key.isComparable(operand.getType()));
    }

    /**
     * Whether a condition is an equality between leaves of a level that no keys connect. Flink can
     * hash on it where we would go through a Cartesian product.
     */
    static boolean isLoneEquality(WideRow row, Level level, RexNode condition) {
        return isEquality(row, condition)
                && level.holds(row, condition)
                && !level.connects(row, row.leavesOf(condition));
    }

    private static boolean isEquality(WideRow row, RexNode condition) {
        return NullSafeKeys.sidesOf(row.rex(), condition)
                .or(
                        () ->
                                condition.isA(SqlKind.EQUALS)
                                        ? Optional.of(Key.sidesOf((RexCall) condition))
                                        : Optional.empty())
                .filter(sides -> Conjuncts.areApart(row, sides))
                .isPresent();
    }

    /** The reason to give for an equality that is no key. */
    static String noKey(WideRow row, RexNode equality) {
        return print(row, equality) + " is not a plain equality between two tables' scalar values";
    }

    /** Why a join that is not an inner one is better left to Flink, if it is. */
    static Optional<String> of(WideRow row, Level level, Level group) {
        List<RexNode> on = group.on();
        ImmutableBitSet nullExtended = level.nullExtendedAt(group);
        List<RexNode> others =
                on.stream().filter(e -> level.keyTo(row, group, e).isEmpty()).toList();
        for (RexNode condition : others) {
            if (others.size() == on.size()
                    && isEquality(row, condition)
                    && row.leavesOf(condition).intersects(group.allLeaves())
                    && !group.allLeaves().contains(row.leavesOf(condition))) {
                return Optional.of(noKey(row, condition));
            }
            if (!isTestable(row, condition, nullExtended)) {
                return Optional.of("only Flink can evaluate " + print(row, condition));
            }
        }
        return Optional.empty();
    }

    private static String print(WideRow row, RexNode condition) {
        return new Printer(row.rex(), row.columnNames()).print(condition);
    }

    private static boolean needsATask(RexCall call) {
        SqlOperator operator = call.getOperator();
        if (operator.isDynamicFunction() || call instanceof RexSubQuery) {
            return true;
        }
        if (Expressions.isBuiltIn(operator)) {
            return false;
        }
        return !(operator instanceof BridgingSqlFunction function
                && function.getDefinition() instanceof ScalarFunction scalar
                && !(scalar instanceof PythonFunction || scalar instanceof SpecializedFunction)
                && Stream.of(scalar.getClass().getMethods())
                        .filter(method -> Set.of("open", "close").contains(method.getName()))
                        .allMatch(
                                method -> method.getDeclaringClass() == UserDefinedFunction.class));
    }
}
