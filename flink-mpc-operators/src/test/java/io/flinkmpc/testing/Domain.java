package io.flinkmpc.testing;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;

/** A column type with a few values, chosen to meet often and to need each of its encodings. */
enum Domain {
    BOOLEAN(Types.BOOLEAN, "BOOLEAN", true, false),
    TINYINT(Types.BYTE, "TINYINT", (byte) 0, (byte) 1, (byte) 2, (byte) -1),
    SMALLINT(Types.SHORT, "SMALLINT", (short) 0, (short) 1, (short) 2, (short) 300),
    INT(Types.INT, "INTEGER", 0, 1, 2, -1, 300),
    BIGINT(Types.LONG, "BIGINT", 0L, 1L, 2L, -1L, 3_000_000L),
    WHOLE(
            Types.BIG_INT,
            "DECIMAL(20, 0)",
            Stream.of("0", "1", "2", "300").map(BigInteger::new).toArray()),
    DECIMAL(
            Types.BIG_DEC,
            "DECIMAL(19, 2)",
            Stream.of("0.00", "1", "1.0", "2.00", "1.5", "1.50", "3E+2", "400000000000000.25")
                    .map(BigDecimal::new)
                    .toArray()),
    FLOAT(Types.FLOAT, "FLOAT", 0f, -0f, 1f, 0.5f, Float.NaN),
    DOUBLE(Types.DOUBLE, "DOUBLE", 0d, -0d, 1d, 2d, 0.5, Double.NaN),
    STRING(
            Types.STRING,
            "VARCHAR",
            "",
            "a",
            "seven77",
            "seven777",
            "żółw",
            "a string of some length"),
    BYTES(
            Types.PRIMITIVE_ARRAY(Types.BYTE),
            "BLOB",
            new byte[0],
            new byte[1],
            new byte[] {-1},
            new byte[9]),
    DATE(Types.LOCAL_DATE, "DATE", LocalDate.of(2024, 2, 29), LocalDate.of(1969, 12, 31)),
    TIME(Types.LOCAL_TIME, "TIME", LocalTime.of(0, 0, 1), LocalTime.of(23, 59, 59, 999_999_000)),
    TIMESTAMP(
            Types.LOCAL_DATE_TIME,
            "TIMESTAMP",
            LocalDateTime.of(2024, 2, 29, 12, 0, 1),
            LocalDateTime.of(1969, 12, 31, 23, 59, 59, 500_000_000),
            LocalDateTime.of(9999, 12, 31, 23, 59, 59));

    final TypeInformation<?> flinkType;
    final String sqlType;
    final List<Object> values;

    Domain(TypeInformation<?> flinkType, String sqlType, Object... values) {
        this.flinkType = flinkType;
        this.sqlType = sqlType;
        this.values = List.of(values);
    }

    boolean isInteger() {
        return compareTo(TINYINT) >= 0 && compareTo(BIGINT) <= 0;
    }

    boolean isFloating() {
        return this == FLOAT || this == DOUBLE;
    }

    boolean isNumeric() {
        return compareTo(TINYINT) >= 0 && compareTo(DOUBLE) <= 0;
    }

    boolean joins(Domain other) {
        return isNumeric() && other.isNumeric()
                ? isInteger() || other.isInteger() || isFloating() == other.isFloating()
                : this == other;
    }

    /** A value or NULL, the first values more often than the last. */
    Object draw(Random random) {
        int index = Math.min(random.nextInt(values.size()), random.nextInt(values.size() + 1));
        return random.nextInt(9) == 0 ? null : values.get(index);
    }

    String literal(Object value) {
        if (value instanceof byte[] bytes) {
            return "unhex('" + HexFormat.of().formatHex(bytes) + "')";
        }
        return "CAST(" + (value == null ? "NULL" : "'" + value + "'") + " AS " + sqlType + ")";
    }
}
