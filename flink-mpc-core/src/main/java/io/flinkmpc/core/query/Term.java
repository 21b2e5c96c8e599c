package io.flinkmpc.core.query;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;

/** What an atom says about one column of its relation. */
public sealed interface Term extends Serializable {

    /** Binds the column to a variable. */
    record Variable(String name) implements Term {
        public Variable {
            Names.check(name);
        }

        @Override
        public String toString() {
            return Names.spell(name);
        }
    }

    /** Skips the column. */
    record Wildcard() implements Term {
        @Override
        public String toString() {
            return "_";
        }
    }

    /**
     * Keeps the tuples whose column equals a value.
     *
     * @param value a {@code String}, {@code Boolean}, {@code LocalDate}, {@code LocalTime}, {@code
     *     LocalDateTime} or number. A number is held as a {@code Long} if it has no decimal places
     *     and fits, else as a {@code BigDecimal}.
     */
    record Constant(Object value) implements Term {
        public Constant {
            if (value instanceof Number number) {
                value = exact(number);
            } else if (!(value instanceof String
                    || value instanceof Boolean
                    || value instanceof LocalDate
                    || value instanceof LocalTime
                    || value instanceof LocalDateTime)) {
                throw new QueryException("A constant cannot be a " + value.getClass().getName());
            }
        }

        private static Number exact(Number number) {
            BigDecimal decimal;
            try {
                decimal = new BigDecimal(number.toString());
            } catch (NumberFormatException e) {
                throw new QueryException("A constant must be a finite number, not " + number, e);
            }
            if (decimal.scale() > Rule.MAX_DIGITS
                    || (long) decimal.precision() - decimal.scale() > Rule.MAX_DIGITS) {
                throw new QueryException(
                        "A number may have " + Rule.MAX_DIGITS + " digits each side of its point");
            }
            if (decimal.scale() > 0) {
                return decimal;
            }
            BigInteger whole = decimal.toBigInteger();
            if (whole.bitLength() < Long.SIZE) {
                return whole.longValue();
            }
            return new BigDecimal(whole);
        }

        @Override
        public String toString() {
            if (value instanceof String text) {
                return "'" + text.replace("'", "''") + "'";
            } else if (value instanceof BigDecimal decimal) {
                return decimal.toPlainString();
            } else if (value instanceof LocalDate) {
                return "DATE '" + value + "'";
            } else if (value instanceof LocalTime) {
                return "TIME '" + value + "'";
            } else if (value instanceof LocalDateTime) {
                return "TIMESTAMP '" + value.toString().replace('T', ' ') + "'";
            }
            return value.toString();
        }
    }
}
