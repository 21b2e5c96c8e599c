package io.flinkmpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.ResultColumn;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.TestCluster;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;

/** The setters and getters through which the other modules pass values without objects. */
class TypedBoundaryTest {
    private static final String HUGE = "100000000000000000000";

    private final StreamExecutionEnvironment environment = TestCluster.environment(2);

    @Test
    void decimalsOfDifferentFixedScalesJoinAndMultiplyExactly() throws Exception {
        TupleEncoder<Long> left =
                (record, sink) -> {
                    for (String key : List.of("1.50", "2.25", HUGE)) {
                        sink.setObject(0, new BigDecimal(key));
                        sink.setUnscaled(1, 999_999_999_999_999_999L);
                        sink.endTuple();
                    }
                };
        TupleEncoder<Long> right =
                (record, sink) -> {
                    for (String key : List.of("1.5", "2.251", HUGE, "1.500")) {
                        sink.setObject(0, new BigDecimal(key));
                        sink.setUnscaled(1, 3, 0);
                        sink.endTuple();
                    }
                };
        MpcResult<Row> result =
                MpcJoin.of("Q(k, sum(x * y), max(y)) :- R(k, x), S(k, y)")
                        .input(
                                "R",
                                input(left, ColumnType.decimal(30, 2), ColumnType.decimal(18, 2)))
                        .input(
                                "S",
                                input(right, ColumnType.decimal(30, 3), ColumnType.decimal(5, 1)))
                        .build();

        assertThat(result.columns().stream().map(ResultColumn::type))
                .containsExactly(
                        ColumnType.decimal(30, 2),
                        ColumnType.decimal(ColumnType.ANY, 3),
                        ColumnType.decimal(5, 1));
        assertThat(Collected.run(result).stream().map(Row::toString))
                .containsExactlyInAnyOrder(
                        "+I[1.50, 59999999999999999.940, 3.0]",
                        "+I[" + HUGE + ".00, 29999999999999999.970, 3.0]");
    }

    @Test
    void eachGetterReadsWhatItsSetterWrote() throws Exception {
        TupleEncoder<Long> encoder =
                (record, sink) -> {
                    sink.setBoolean(0, true);
                    sink.setLong(1, -7);
                    sink.setDouble(2, -0.0);
                    sink.setUnscaled(3, 125);
                    sink.setObject(4, "é");
                    sink.setBytes(5, "-more than a word-".getBytes(UTF_8), 1, 16);
                    sink.setDate(6, -1);
                    sink.setTime(7, 5);
                    sink.setTimestamp(8, -1, 9);
                    sink.setNull(9);
                    assertThat(sink.needs(10)).isFalse();
                    sink.endTuple();
                };
        MpcJoin join =
                MpcJoin.of(
                        "Q(a, b, c, d, e, f, g, h, i, j) :- R(a, b, c, d, e, f, g, h, i, j, unused)");
        join.input(
                "R",
                input(
                        encoder,
                        ColumnType.BOOLEAN,
                        ColumnType.INT,
                        ColumnType.DOUBLE,
                        ColumnType.decimal(5, 2),
                        ColumnType.STRING,
                        ColumnType.BYTES,
                        ColumnType.DATE,
                        ColumnType.TIME,
                        ColumnType.TIMESTAMP,
                        ColumnType.STRING,
                        ColumnType.INT));

        assertThat(join.usedColumns("R").stream()).containsExactly(0, 1, 2, 3, 4, 5, 6, 7, 8, 9);
        LocalDateTime moment = LocalDateTime.of(1969, 12, 31, 23, 59, 59, 9);
        assertThat(Collected.run(join.build(columns -> new Getters())))
                .containsExactly(
                        Row.of(
                                List.of(
                                                true,
                                                -7L,
                                                -0.0,
                                                125L,
                                                "é",
                                                2,
                                                "more than a word",
                                                -1L,
                                                5L,
                                                moment,
                                                true)
                                        .toString()));
    }

    private MpcInput<Long> input(TupleEncoder<Long> encoder, ColumnType... types) {
        List<String> names =
                IntStream.range(0, types.length).mapToObj(column -> "c" + column).toList();
        return MpcInput.of(environment.fromSequence(0, 0), names, List.of(types), encoder);
    }

    private record Getters() implements ResultDecoder<Row> {
        @Override
        public TypeInformation<Row> type() {
            return Types.ROW(Types.STRING);
        }

        @Override
        public void decode(ResultPage page, Collector<Row> out) {
            List<Object> values =
                    List.of(
                            page.getBoolean(0, 0),
                            page.getLong(1, 0),
                            page.getDouble(2, 0),
                            page.getUnscaled(3, 0),
                            new String(page.getBytes(4, 0), UTF_8),
                            page.getLength(4, 0),
                            new String(page.getBytes(5, 0), UTF_8),
                            page.getDate(6, 0),
                            page.getTime(7, 0),
                            page.getTimestamp(8, 0),
                            page.isNull(9, 0));
            out.collect(Row.of(values.toString()));
        }
    }
}
