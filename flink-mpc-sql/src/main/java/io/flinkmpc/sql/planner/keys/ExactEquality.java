package io.flinkmpc.sql.planner.keys;

import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeComparability;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCallBinding;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.ComparableOperandTypeChecker;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Keeps Calcite from rounding the sides of {@code =} and {@code <>}.
 *
 * <p>Calcite casts both to one type, and in the tree such a cast cannot be told from one that the
 * user wrote. So the validator is given operators that ask for no cast. Each gives way to the
 * standard one unless its cast would round, and {@link KeyMeanings} then compares the values.
 */
@Internal
public final class ExactEquality extends ComparableOperandTypeChecker {
    private static final List<SqlOperator> UNCAST =
            List.of(uncast(SqlStdOperatorTable.EQUALS), uncast(SqlStdOperatorTable.NOT_EQUALS));

    private final SqlOperator standard;

    private ExactEquality(SqlOperator standard) {
        super(2, RelDataTypeComparability.UNORDERED, Consistency.NONE);
        this.standard = standard;
    }

    /** The operator to validate with in place of one of Flink's. */
    public static SqlOperator replace(SqlOperator operator) {
        return UNCAST.stream().filter(operator::equals).findFirst().orElse(operator);
    }

    private static SqlOperator uncast(SqlOperator standard) {
        return new SqlBinaryOperator(
                standard.getName(),
                standard.getKind(),
                standard.getLeftPrec(),
                true,
                standard.getReturnTypeInference(),
                standard.getOperandTypeInference(),
                new ExactEquality(standard));
    }

    /** Whether two exact types need more digits together than a DECIMAL has. */
    static boolean wouldRound(RelDataType first, RelDataType second) {
        return Math.max(wholeDigits(first), wholeDigits(second))
                        + Math.max(Key.scale(first), Key.scale(second))
                > DecimalType.MAX_PRECISION;
    }

    static int wholeDigits(RelDataType type) {
        return type.getPrecision() - Key.scale(type);
    }

    @Override
    public boolean checkOperandTypes(SqlCallBinding binding, boolean throwOnFailure) {
        boolean fit = super.checkOperandTypes(binding, throwOnFailure);
        if (fit && !castWouldRound(binding) && binding.getCall() instanceof SqlBasicCall call) {
            call.setOperator(standard);
        }
        return fit;
    }

    private static boolean castWouldRound(SqlCallBinding binding) {
        RelDataType first = binding.getOperandType(0);
        RelDataType second = binding.getOperandType(1);
        if (!SqlTypeUtil.isNumeric(first) || !SqlTypeUtil.isNumeric(second)) {
            return false;
        }
        if (SqlTypeUtil.isExactNumeric(first) && SqlTypeUtil.isExactNumeric(second)) {
            return wouldRound(first, second);
        }
        return first.getSqlTypeName() != second.getSqlTypeName()
                && binding.operands().stream().noneMatch(SqlLiteral.class::isInstance);
    }
}
