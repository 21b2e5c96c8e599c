package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.keys.FloatKey;
import io.flinkmpc.sql.keys.KeyedDouble;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * The values of the outer row on which some expressions depend. Two outer rows that agree in them
 * get the same answer.
 *
 * <p>A {@linkplain KeyMeanings key} of an outer column is one parameter, since equal columns may
 * have different keys. A floating-point column is passed as its key, since NaN is not equal to
 * itself.
 */
final class Parameters {
    private final OuterRow row;
    private final KeyMeanings keys;

    Parameters(OuterRow row, RelOptCluster cluster) {
        this.row = row;
        this.keys = new KeyMeanings(cluster);
    }

    List<RexNode> of(List<RexNode> expressions) {
        Set<RexNode> found = new LinkedHashSet<>();
        for (RexNode expression : expressions) {
            expression.accept(
                    replacer(
                            parameter -> {
                                found.add(parameter);
                                return parameter;
                            }));
        }
        return List.copyOf(found);
    }

    /** An expression that reads each parameter from the inner side of its link. */
    RexNode localised(RexNode expression, List<Link> links) {
        return expression.accept(localiser(links));
    }

    RexShuttle localiser(List<Link> links) {
        return replacer(
                parameter ->
                        links.stream()
                                .filter(link -> link.outer().equals(parameter))
                                .findFirst()
                                .orElseThrow()
                                .inner());
    }

    List<RexNode> localised(List<RexNode> expressions, List<Link> links) {
        return expressions.stream().map(e -> localised(e, links)).toList();
    }

    private RexShuttle replacer(UnaryOperator<RexNode> replacement) {
        return new RexShuttle() {
            @Override
            public RexNode visitFieldAccess(RexFieldAccess access) {
                return isOuter(access)
                        ? passed(access, replacement)
                        : super.visitFieldAccess(access);
            }

            @Override
            public RexNode visitCall(RexCall call) {
                return isOuter(call) ? passed(call, replacement) : super.visitCall(call);
            }
        };
    }

    private RexNode passed(RexNode value, UnaryOperator<RexNode> replacement) {
        if (!SqlTypeUtil.isApproximateNumeric(value.getType())) {
            return replacement.apply(value);
        }
        RexNode key = replacement.apply(keys.keyOf(value, new FloatKey()));
        return Expressions.cast(
                row.rex(), keys.keyOf(key, new KeyedDouble()), value.getType().getSqlTypeName());
    }

    /** Whether a value is an outer column, a field of one, or a key of those. */
    private boolean isOuter(RexNode value) {
        if (value instanceof RexFieldAccess access) {
            return row.isColumn(access) || isOuter(access.getReferenceExpr());
        }
        return value instanceof RexCall call
                && KeyCalls.isKey(call)
                && isOuter(call.getOperands().get(0));
    }
}
