package io.flinkmpc.sql.planner.trees;

import io.flinkmpc.sql.keys.KeyFunction;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlFunction;

/** Recognises the calls that stand around a join key without changing which rows have one. */
@Internal
public final class KeyCalls {
    /** The function that asks how a value is spelled in its file. */
    public static final String SPELLING = "FLINK_MPC_SPELLING";

    private KeyCalls() {}

    /** Whether an expression makes the key of its one operand. */
    public static boolean isKey(RexCall call) {
        return call.getOperator().getName().equals(SPELLING)
                || (call.getOperator() instanceof BridgingSqlFunction function
                        && function.getDefinition() instanceof KeyFunction);
    }

    /** What {@code explain} calls such a function. */
    static String nameOf(RexCall call) {
        return call.getOperator() instanceof BridgingSqlFunction function
                        && function.getDefinition() instanceof KeyFunction key
                ? key.label()
                : "KEY";
    }

    /** Drops casts to wider exact types: keys of any such types are compared by their values. */
    public static RexNode unwidened(RexNode value) {
        if (!value.isA(SqlKind.CAST)) {
            return value;
        }
        RexNode operand = ((RexCall) value).getOperands().get(0);
        RelDataType from = operand.getType();
        RelDataType to = value.getType();
        boolean wider =
                SqlTypeUtil.isExactNumeric(from)
                        && (SqlTypeUtil.isDecimal(to)
                                || (SqlTypeUtil.isIntType(to) && SqlTypeUtil.isIntType(from)))
                        && to.getScale() >= from.getScale()
                        && to.getPrecision() - to.getScale()
                                >= from.getPrecision() - from.getScale();
        return wider ? unwidened(operand) : value;
    }
}
