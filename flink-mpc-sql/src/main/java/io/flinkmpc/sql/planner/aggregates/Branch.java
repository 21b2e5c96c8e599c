package io.flinkmpc.sql.planner.aggregates;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;

/** An expression in the rows that pass a filter: a sum of products of values, each of one leaf. */
record Branch(List<Monomial> sum, NullFilter nullFilter) {
    /** A constant times some values. A value that is no number stands alone. */
    record Monomial(BigDecimal coefficient, List<RexNode> factors) {
        Monomial times(Monomial other) {
            return new Monomial(
                    coefficient.multiply(other.coefficient), concat(factors, other.factors));
        }
    }

    static Branch of(RexNode value) {
        return new Branch(List.of(new Monomial(BigDecimal.ONE, List.of(value))), NullFilter.ALWAYS);
    }

    static Branch constant(BigDecimal value) {
        return new Branch(List.of(new Monomial(value, List.of())), NullFilter.ALWAYS);
    }

    List<RexNode> factors() {
        return sum.stream().flatMap(monomial -> monomial.factors().stream()).toList();
    }

    Optional<Branch> under(NullFilter other) {
        return nullFilter.and(other).map(both -> new Branch(sum, both));
    }

    Optional<Branch> plus(Branch other) {
        return new Branch(concat(sum, other.sum), nullFilter).under(other.nullFilter);
    }

    Optional<Branch> times(Branch other) {
        List<Monomial> products =
                sum.stream().flatMap(left -> other.sum.stream().map(left::times)).toList();
        return new Branch(products, nullFilter).under(other.nullFilter);
    }

    Branch negated() {
        return times(constant(BigDecimal.ONE.negate())).orElseThrow();
    }

    private static <T> List<T> concat(List<T> left, List<T> right) {
        return Stream.concat(left.stream(), right.stream()).toList();
    }
}
