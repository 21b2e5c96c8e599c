package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Turns bounds on {@code a.x - b.y}, on {@code a.x + b.y} and on their absolute values into
 * comparisons of x with an interval around y, which the engine answers by sorting.
 *
 * <p>Flink's integers wrap around, so such an interval lies on a circle. One that passes the end of
 * its type is two intervals, and each gets a copy of the row. Doubles round, so their interval is a
 * little wider, and the condition as written decides.
 */
final class Bands {
    private final WideRow row;
    private final RexBuilder rex;

    Bands(WideRow row) {
        this.row = row;
        this.rex = row.rex();
    }

    void apply(Level level) {
        rewrite(level.conditions(), level, level.nullExtended(), true);
        for (Level group : level.groups()) {
            rewrite(
                    group.on(),
                    group,
                    level.nullExtendedAt(group),
                    group.role() != JoinRelType.FULL);
        }
    }

    /** Takes the level whose leaves may be copied, if any may. */
    private void rewrite(
            List<RexNode> conditions, Level level, ImmutableBitSet nullExtended, boolean mayCopy) {
        Map<RexCall, Map<RexNode, Band>> byTerm = new LinkedHashMap<>();
        for (RexNode condition : conditions) {
            Band.of(condition)
                    .filter(band -> row.links(Key.sidesOf(band.term()), nullExtended))
                    .ifPresent(
                            band ->
                                    byTerm.computeIfAbsent(
                                                    band.term(), unused -> new LinkedHashMap<>())
                                            .put(condition, band));
        }
        byTerm.forEach(
                (term, bands) -> {
                    Around around = new Around(term, !level.holds(row, term.getOperands().get(1)));
                    if (term.getType().getSqlTypeName() == SqlTypeName.DOUBLE) {
                        bands.values().forEach(band -> conditions.addAll(around.widened(band)));
                        return;
                    }
                    boolean copies = mayCopy && level.holds(row, around.centre);
                    List<RexNode> exact = around.exactly(bands.values(), copies ? level : null);
                    if (!exact.isEmpty()) {
                        conditions.removeAll(bands.keySet());
                        conditions.addAll(exact);
                    }
                });
    }

    /** A term, solved for one operand: that lies in an interval around the other, the centre. */
    private final class Around {
        private final RexCall term;
        private final RelDataType type;
        private final RexNode centre;
        private final RexNode solved;

        /** Whether the solved operand is subtracted, so that it falls as the term rises. */
        private final boolean falls;

        Around(RexCall term, boolean centreIsFirst) {
            this.term = term;
            this.type = Expressions.nullable(rex, term.getType());
            this.centre = term.getOperands().get(centreIsFirst ? 0 : 1);
            this.solved = term.getOperands().get(centreIsFirst ? 1 : 0);
            this.falls = centreIsFirst && term.isA(SqlKind.MINUS);
        }

        /** A rounded term within the bound was, before rounding, within a few last places of it. */
        List<RexNode> widened(Band band) {
            double bound = band.constant().doubleValue();
            double outside = bound + (band.isUpper() ? 4 : -4) * Math.ulp(bound);
            if (!Double.isFinite(outside)) {
                return List.of();
            }
            List<RexNode> comparisons = new ArrayList<>();
            comparisons.add(limit(approximately(outside), band.isUpper(), type));
            if (band.absolute()) {
                comparisons.add(limit(approximately(-outside), false, type));
            }
            return comparisons;
        }

        /** Comparisons that mean the same as the bands; none if there are no such. */
        List<RexNode> exactly(Collection<Band> bands, @Nullable Level copied) {
            if (!SqlTypeUtil.isExactNumeric(type)
                    || bands.stream()
                            .anyMatch(
                                    band -> !SqlTypeUtil.isExactNumeric(band.bound().getType()))) {
                return List.of();
            }
            int scale = Key.scale(type);
            Optional<BigDecimal> least =
                    bands.stream()
                            .flatMap(band -> band.least(scale).stream())
                            .max(Comparator.naturalOrder());
            Optional<BigDecimal> most =
                    bands.stream()
                            .flatMap(band -> band.most(scale).stream())
                            .min(Comparator.naturalOrder());
            if (cannotOverflow(Stream.concat(least.stream(), most.stream()).toList())) {
                RelDataType wide = roomy();
                List<RexNode> comparisons = new ArrayList<>();
                least.ifPresent(value -> comparisons.add(limit(literal(value, wide), false, wide)));
                most.ifPresent(value -> comparisons.add(limit(literal(value, wide), true, wide)));
                return comparisons;
            }
            long absolute = bands.stream().filter(Band::absolute).count();
            boolean wraps =
                    type.getSqlTypeName() == SqlTypeName.INTEGER
                            || type.getSqlTypeName() == SqlTypeName.BIGINT;
            // The absolute value of the least integer is itself, which is within any upper bound.
            if (!wraps || copied == null || (absolute > 0 && absolute < bands.size())) {
                return List.of();
            }
            BigDecimal floor = lowest().add(BigDecimal.valueOf(Long.signum(absolute)));
            return onACircle(
                    least.orElse(floor).max(floor),
                    most.orElse(highest()).min(highest()),
                    absolute > 0,
                    copied);
        }

        private boolean cannotOverflow(List<BigDecimal> bounds) {
            RelDataType wide = roomy();
            int digits = wide.getPrecision() - Key.scale(wide);
            boolean fits =
                    SqlTypeUtil.isDecimal(type)
                            ? type.getPrecision() + 2 < DecimalType.MAX_PRECISION
                            : term.getOperands().stream()
                                    .allMatch(
                                            e ->
                                                    KeyCalls.unwidened(e).getType().getPrecision()
                                                            < type.getPrecision());
            return fits
                    && bounds.stream()
                            .allMatch(bound -> bound.precision() - bound.scale() < digits);
        }

        /** A type that holds an operand plus any bound with fewer digits than the type. */
        private RelDataType roomy() {
            RelDataTypeFactory types = rex.getTypeFactory();
            return Expressions.nullable(
                    rex,
                    SqlTypeUtil.isDecimal(type)
                            ? types.createSqlType(
                                    SqlTypeName.DECIMAL,
                                    Math.min(DecimalType.MAX_PRECISION, type.getPrecision() + 1),
                                    type.getScale())
                            : types.createSqlType(SqlTypeName.BIGINT));
        }

        private List<RexNode> onACircle(
                BigDecimal least, BigDecimal most, boolean absolute, Level copied) {
            int times = absolute ? 3 : 2;
            if (least.compareTo(most) > 0 || !row.canCopy(row.leafOf(centre), times)) {
                return List.of();
            }
            RexNode copy = row.copy(row.leafOf(centre), times);
            RexNode start = where(literal(falls ? most : least, type), type);
            RexNode end = where(literal(falls ? least : most, type), type);
            RexNode passesTheEnd = rex.makeCall(SqlStdOperatorTable.GREATER_THAN, start, end);
            RexNode first = rex.makeCall(SqlStdOperatorTable.EQUALS, copy, row.number(0));
            RexNode low = Expressions.choose(rex, first, start, literal(lowest(), type));
            RexNode high =
                    Expressions.choose(
                            rex,
                            rex.makeCall(SqlStdOperatorTable.AND, first, passesTheEnd),
                            literal(highest(), type),
                            end);
            if (absolute) {
                RexNode third = rex.makeCall(SqlStdOperatorTable.EQUALS, copy, row.number(2));
                RexNode opposite = where(literal(lowest(), type), type);
                low = Expressions.choose(rex, third, opposite, low);
                high = Expressions.choose(rex, third, opposite, high);
            }
            copied.conditions()
                    .add(
                            rex.makeCall(
                                    SqlStdOperatorTable.OR,
                                    rex.makeCall(
                                            SqlStdOperatorTable.NOT_EQUALS, copy, row.number(1)),
                                    passesTheEnd));
            return List.of(
                    rex.makeCall(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, solved, low),
                    rex.makeCall(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, solved, high));
        }

        /** That the term is at most, or at least, a constant. */
        private RexNode limit(RexNode constant, boolean upper, RelDataType in) {
            return rex.makeCall(
                    upper == falls
                            ? SqlStdOperatorTable.GREATER_THAN_OR_EQUAL
                            : SqlStdOperatorTable.LESS_THAN_OR_EQUAL,
                    solved,
                    where(constant, in));
        }

        /** The solved operand for which the term equals a constant. */
        private RexNode where(RexNode constant, RelDataType in) {
            RexNode value =
                    SqlTypeUtil.equalSansNullability(centre.getType(), in)
                            ? centre
                            : Expressions.cast(rex, centre, in);
            if (term.isA(SqlKind.PLUS)) {
                return rex.makeCall(SqlStdOperatorTable.MINUS, constant, value);
            }
            return rex.makeCall(
                    falls ? SqlStdOperatorTable.MINUS : SqlStdOperatorTable.PLUS, value, constant);
        }

        private BigDecimal lowest() {
            return BigDecimal.valueOf(
                    type.getSqlTypeName() == SqlTypeName.INTEGER
                            ? Integer.MIN_VALUE
                            : Long.MIN_VALUE);
        }

        private BigDecimal highest() {
            return lowest().negate().subtract(BigDecimal.ONE);
        }
    }

    private RexNode literal(BigDecimal value, RelDataType type) {
        return rex.makeExactLiteral(
                value, rex.getTypeFactory().createTypeWithNullability(type, false));
    }

    private RexNode approximately(double value) {
        return rex.makeApproxLiteral(BigDecimal.valueOf(value));
    }
}
