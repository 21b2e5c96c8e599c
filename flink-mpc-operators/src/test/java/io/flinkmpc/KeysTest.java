package io.flinkmpc;

import static io.flinkmpc.testing.InProcess.run;
import static io.flinkmpc.testing.Input.column;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.testing.Input;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** Which values match, at the edges that random data does not reach. */
class KeysTest {
    private static final String INTERSECTION = "Q(x) :- R(x), S(x)";
    private static final long LARGE = (1L << 53) + 1;

    @Test
    void integersAndDecimalsMatchByExactValue() throws Exception {
        Input longs = column("R", Types.LONG, LARGE, LARGE - 1, Long.MIN_VALUE, 5L, 7L);
        Input decimals =
                column(
                        "S",
                        Types.BIG_DEC,
                        new BigDecimal(LARGE + ".000"),
                        new BigDecimal(Long.MIN_VALUE),
                        new BigDecimal("18446744073709551621"),
                        new BigDecimal("7.000000000000000000000000001"));

        assertThat(values(run(INTERSECTION, longs, decimals)))
                .containsExactlyInAnyOrder(LARGE, Long.MIN_VALUE);
        assertThat(values(run("Q(x) :- S(x), R(x)", longs, decimals)))
                .containsExactlyInAnyOrder(new BigDecimal(LARGE), new BigDecimal(Long.MIN_VALUE));
    }

    @Test
    void anIntDoesNotMatchTheLowBitsOfABigint() throws Exception {
        assertThat(
                        run(
                                INTERSECTION,
                                column("R", Types.INT, 1),
                                column("S", Types.LONG, (1L << 32) + 1)))
                .isEmpty();
    }

    @Test
    void integersMatchDoublesOnlyExactly() throws Exception {
        Input longs = column("R", Types.LONG, LARGE, 1L << 60, Long.MAX_VALUE, Long.MIN_VALUE, 0L);
        Input doubles =
                column("S", Types.DOUBLE, 0x1p53, 0x1p60, 0x1p63, -0x1p63, -0.0, 0.5, Double.NaN);

        assertThat(values(run(INTERSECTION, longs, doubles)))
                .containsExactlyInAnyOrder(1L << 60, Long.MIN_VALUE, 0L);
        assertThat(values(run("Q(x) :- S(x), R(x)", longs, doubles)))
                .containsExactlyInAnyOrder(0x1p60, -0x1p63, 0.0);
    }

    @Test
    void zerosMatchAndSoDoAllNaNs() throws Exception {
        double otherNaN = Double.longBitsToDouble(0xFFF8000000000123L);

        assertThat(
                        values(
                                run(
                                        INTERSECTION,
                                        column("R", Types.DOUBLE, -0.0, otherNaN),
                                        column("S", Types.FLOAT, 0f, Float.NaN))))
                .containsExactlyInAnyOrder(0.0, Double.NaN);
    }

    @Test
    void valuesThatAreOnlyCarriedStayAsTheyAre() throws Exception {
        Row row =
                Row.of(
                        1,
                        -0.0,
                        new BigDecimal("1.500"),
                        new BigDecimal("1E+200"),
                        "nul \0 and \uD83D\uDE00",
                        Instant.MAX,
                        LocalDateTime.MIN,
                        List.of("any", "type"));
        Input wide =
                Input.of(
                        "R",
                        Types.ROW(
                                Types.INT,
                                Types.DOUBLE,
                                Types.BIG_DEC,
                                Types.BIG_DEC,
                                Types.STRING,
                                Types.INSTANT,
                                Types.LOCAL_DATE_TIME,
                                Types.LIST(Types.STRING)),
                        row);

        List<Row> rows =
                run(
                        "Q(k, a, b, c, d, e, f, g) :- R(k, a, b, c, d, e, f, g), S(k)",
                        wide,
                        column("S", Types.INT, 1));

        assertThat(rows).hasToString(List.of(row).toString());
    }

    @Test
    void stringsThatDifferOnlyInTrailingZeroBytesDoNotMatch() throws Exception {
        assertThat(
                        values(
                                run(
                                        INTERSECTION,
                                        column("R", Types.STRING, "a", "a\0", ""),
                                        column("S", Types.STRING, "a\0", "\0"))))
                .containsExactly("a\0");
    }

    @Test
    void halfASurrogatePairIsAnErrorAndNotAQuestionMark() {
        assertThatThrownBy(
                        () ->
                                run(
                                        INTERSECTION,
                                        column("R", Types.STRING, "\uD83D"),
                                        column("S", Types.STRING, "?")))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("column 1 (f0, STRING) of R", "not valid Unicode");
    }

    @Test
    void jdbcTypesMatchTheirModernForms() throws Exception {
        LocalDateTime moment = LocalDateTime.of(2024, 2, 29, 1, 2, 3, 456_789_012);
        LocalDate day = moment.toLocalDate();

        assertThat(
                        values(
                                run(
                                        INTERSECTION,
                                        column("R", Types.SQL_DATE, Date.valueOf(day)),
                                        column("S", Types.LOCAL_DATE, day))))
                .containsExactly(day);
        assertThat(
                        values(
                                run(
                                        INTERSECTION,
                                        column("R", Types.SQL_TIMESTAMP, Timestamp.valueOf(moment)),
                                        column("S", Types.LOCAL_DATE_TIME, moment))))
                .containsExactly(moment);
    }

    @Test
    void constantsTakeTheColumnsType() throws Exception {
        BigInteger huge = BigInteger.TEN.pow(30);

        assertThat(count("R(1.0)", column("R", Types.INT, 1, 2, null))).isEqualTo(1);
        assertThat(count("R(1.5)", column("R", Types.INT, 1, 2, null))).isZero();
        assertThat(count("R(0.1)", column("R", Types.FLOAT, 0.1f, 0.2f))).isEqualTo(1);
        assertThat(count("R(" + huge + ")", column("R", Types.BIG_INT, huge, BigInteger.ONE)))
                .isEqualTo(1);
        assertThat(
                        count(
                                "R('2024-02-29')",
                                column("R", Types.LOCAL_DATE, LocalDate.of(2024, 2, 29))))
                .isEqualTo(1);
    }

    @Test
    void anyNameCanBeAVariable() throws Exception {
        Input pairs = Input.of("R", Types.ROW(Types.INT, Types.INT), Row.of(1, 2), Row.of(2, 3));

        assertThat(run("Q(`#weight`, `_0`) :- R(`#weight`, `@0`), R(`@0`, `_0`)", pairs))
                .hasToString("[+I[1, 3]]");
    }

    private static long count(String atom, Input input) throws Exception {
        return run("Q(count(*)) :- " + atom, input).get(0).<Long>getFieldAs("count");
    }

    private static List<Object> values(List<Row> rows) {
        return rows.stream().map(row -> row.getField(0)).toList();
    }
}
