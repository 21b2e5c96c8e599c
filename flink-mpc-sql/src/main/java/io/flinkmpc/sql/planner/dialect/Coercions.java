package io.flinkmpc.sql.planner.dialect;

import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;
import javax.annotation.Nullable;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCallBinding;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.type.SqlTypeFamily;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.implicit.TypeCoercionImpl;

/**
 * The only two implicit conversions: a number in quotes beside a number, and a DATE beside a
 * TIMESTAMP. Calcite's others stay off, as in Flink, since they round or fail on some later row.
 */
final class Coercions extends TypeCoercionImpl {
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?");

    private final SqlValidator types;

    Coercions(RelDataTypeFactory factory, SqlValidator validator) {
        super(factory, validator);
        this.types = validator;
    }

    @Override
    public boolean binaryComparisonCoercion(SqlCallBinding binding) {
        SqlCall call = binding.getCall();
        if (!call.isA(SqlKind.COMPARISON) && call.getKind() != SqlKind.BETWEEN) {
            return false;
        }
        boolean changed = unquoteOperands(binding);
        if (call.getKind() == SqlKind.EQUALS || call.getKind() == SqlKind.NOT_EQUALS) {
            refuseBesideText(binding.operand(0), binding.operand(1), binding.getScope());
            refuseBesideText(binding.operand(1), binding.operand(0), binding.getScope());
        }
        RelDataType moment = getWiderTypeFor(binding.collectOperandTypes(), false);
        for (int index = 0; moment != null && index < call.operandCount(); index++) {
            changed |=
                    isDate(binding.getOperandType(index))
                            && coerceOperandType(binding.getScope(), call, index, moment);
        }
        return changed;
    }

    @Override
    public boolean binaryArithmeticCoercion(SqlCallBinding binding) {
        return binding.getCall().isA(SqlKind.BINARY_ARITHMETIC) && unquoteOperands(binding);
    }

    @Override
    public boolean inOperationCoercion(SqlCallBinding binding) {
        boolean changed = false;
        if (binding.operand(1) instanceof SqlNodeList list) {
            SqlValidatorScope scope = binding.getScope();
            list.forEach(value -> refuseBesideText(value, binding.operand(0), scope));
            if (SqlTypeUtil.isNumeric(binding.getOperandType(0))
                    && list.stream().anyMatch(SqlCharStringLiteral.class::isInstance)) {
                Syntax.replaceChildren(list, Coercions::unquoted);
                types.setValidatedNodeType(list, binding.getOperandType(0));
                changed = true;
            }
        }
        return super.inOperationCoercion(binding) || changed;
    }

    private static boolean unquoteOperands(SqlCallBinding binding) {
        boolean mixed =
                binding.collectOperandTypes().stream().anyMatch(SqlTypeUtil::isNumeric)
                        && binding.operands().stream()
                                .anyMatch(SqlCharStringLiteral.class::isInstance);
        if (mixed) {
            Syntax.replaceChildren(binding.getCall(), Coercions::unquoted);
        }
        return mixed;
    }

    private static SqlNode unquoted(SqlNode value) {
        if (!(value instanceof SqlCharStringLiteral literal)) {
            return value;
        }
        String text = literal.getValueAs(String.class).strip();
        if (!NUMBER.matcher(text).matches()) {
            throw Place.of(value)
                    .refuse(
                            "'%s' is no number, and stands beside one. To compare texts, write CAST(... AS STRING)"
                                    .formatted(text));
        }
        BigDecimal number = new BigDecimal(text);
        SqlNumericLiteral size =
                SqlLiteral.createExactNumeric(
                        number.abs().toPlainString(), value.getParserPosition());
        return number.signum() < 0
                ? SqlLiteral.createNegative(size, value.getParserPosition())
                : size;
    }

    /** Whether 7 should match '007' and '7.0' is for the user to say. */
    private void refuseBesideText(SqlNode value, SqlNode other, SqlValidatorScope scope) {
        if (value instanceof SqlNumericLiteral number
                && SqlTypeUtil.isCharacter(types.deriveType(scope, other))) {
            throw Place.of(value)
                    .refuse(
                            "This number is compared with a text. Write '%s', or TRY_CAST the text to a number"
                                    .formatted(number.toValue()));
        }
    }

    /** The finest timestamp, if the types are dates and timestamps and there are both. */
    @Override
    @Nullable
    public RelDataType getWiderTypeFor(List<RelDataType> all, boolean stringPromotion) {
        List<RelDataType> others = all.stream().filter(type -> !isDate(type)).toList();
        boolean mixed =
                !others.isEmpty()
                        && others.size() < all.size()
                        && others.stream()
                                .allMatch(
                                        type ->
                                                type.getSqlTypeName().getFamily()
                                                        == SqlTypeFamily.TIMESTAMP);
        RelDataTypeFactory factory = types.getTypeFactory();
        RelDataType finest = mixed ? factory.leastRestrictive(others) : null;
        return finest == null
                ? null
                : factory.createTypeWithNullability(
                        finest, all.stream().anyMatch(RelDataType::isNullable));
    }

    private static boolean isDate(RelDataType type) {
        return type.getSqlTypeName() == SqlTypeName.DATE;
    }

    @Override
    @Nullable
    public RelDataType commonTypeForBinaryComparison(
            @Nullable RelDataType first, @Nullable RelDataType second) {
        return first == null || second == null
                ? null
                : getWiderTypeFor(List.of(first, second), false);
    }

    @Override
    @Nullable
    public RelDataType getTightestCommonType(
            @Nullable RelDataType first, @Nullable RelDataType second) {
        return first != null && first.equals(second) ? first : null;
    }

    @Override
    public boolean builtinFunctionCoercion(
            SqlCallBinding binding, List<RelDataType> given, List<SqlTypeFamily> expected) {
        return false;
    }

    @Override
    public boolean userDefinedFunctionCoercion(
            SqlValidatorScope scope, SqlCall call, SqlFunction function) {
        return false;
    }
}
