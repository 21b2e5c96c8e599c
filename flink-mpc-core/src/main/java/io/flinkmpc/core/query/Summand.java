package io.flinkmpc.core.query;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * A constant times a product of variables, such as {@code 2 * x * y}.
 *
 * @param coefficient a {@code BigDecimal}, or a finite {@code Double}, which makes the aggregate a
 *     DOUBLE
 */
@Internal
public record Summand(Number coefficient, List<String> factors) implements Serializable {
    public Summand {
        factors = List.copyOf(factors);
        factors.forEach(Names::check);
        if (coefficient instanceof BigDecimal exact) {
            if (exact.precision() > Rule.MAX_DIGITS
                    || Math.abs((long) exact.scale()) > Rule.MAX_DIGITS) {
                throw new QueryException(
                        "A coefficient has at most " + Rule.MAX_DIGITS + " digits");
            }
            coefficient = exact.setScale(Math.max(0, exact.scale()));
        } else if (!(coefficient instanceof Double real && Double.isFinite(real))) {
            throw new QueryException("A coefficient is a finite number, not " + coefficient);
        }
    }

    /** Whether the coefficient is a {@code Double}. */
    public boolean isFloating() {
        return coefficient instanceof Double;
    }

    /** The coefficient as a decimal. */
    public BigDecimal decimal() {
        return coefficient instanceof BigDecimal exact
                ? exact
                : BigDecimal.valueOf(coefficient.doubleValue());
    }

    /** Whether it is nothing but a product of variables. */
    public boolean isPlain() {
        return !isFloating() && isOne(decimal()) && !factors.isEmpty();
    }

    /** 1.0 is more than that: it makes the aggregate a DECIMAL. */
    private static boolean isOne(BigDecimal number) {
        return number.scale() == 0 && number.compareTo(BigDecimal.ONE) == 0;
    }

    /** The text, without the sign. */
    String magnitude() {
        List<String> parts = new ArrayList<>();
        BigDecimal size = decimal().abs();
        if (isFloating()) {
            String text = Double.toString(size.doubleValue());
            parts.add(text.contains("E") ? text : text + "E0");
        } else if (factors.isEmpty() || !isOne(size)) {
            parts.add(size.toPlainString());
        }
        factors.forEach(factor -> parts.add(Names.spell(factor)));
        return String.join(" * ", parts);
    }
}
