package io.flinkmpc;

import static io.flinkmpc.testing.RandomQuery.canonical;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The streams that a join can read, and what of them leaves the source. */
public class InputsTest {
    private final StreamExecutionEnvironment environment = TestCluster.environment(2);

    /** The order of its fields is not that of their names. */
    public static class Person {
        public long id;
        private String city;
        public int age;

        public String getCity() {
            return city;
        }

        public void setCity(String city) {
            this.city = city;
        }
    }

    @Test
    void tuplesPojosSingleValuesAndRowsWithNames() throws Exception {
        DataStream<Person> people = environment.fromSequence(1, 4).map(InputsTest::person);
        DataStream<Tuple2<String, Double>> cities =
                environment.fromData(Tuple2.of("city 1", 0.5), Tuple2.of("city 0", 2.0));
        DataStream<Row> named =
                environment
                        .fromSequence(1, 3)
                        .map(InputsTest::namedRow, TestCluster.longs("id", "square"));
        Collected chosen =
                Collected.from(
                        MpcJoin.of("Q(age) :- P(age, 'city 0')")
                                .input("P", people, "age", "city")
                                .build());
        MpcResult<Row> result =
                MpcJoin.of(
                                "Q(id, age, size, square) :- P(id, city, age), C(city, size), N(id, square), V(id)")
                        .input("P", people)
                        .input("C", cities)
                        .input("N", named.keyBy(row -> 0, Types.INT))
                        .input(
                                "V",
                                environment
                                        .fromSequence(2, 2)
                                        .union(environment.fromSequence(3, 9)))
                        .build();

        assertThat(result.rows().getType())
                .isEqualTo(
                        Types.ROW_NAMED(
                                new String[] {"id", "age", "size", "square"},
                                Types.LONG,
                                Types.INT,
                                Types.DOUBLE,
                                Types.LONG));
        assertThat(Collected.run(result))
                .containsExactlyInAnyOrder(Row.of(2L, 20, 2.0, 4L), Row.of(3L, 30, 0.5, 9L));
        assertThat(chosen.rows()).containsExactlyInAnyOrder(Row.of(20), Row.of(40));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSourceThatOverwritesItsRowAndAJoinThatFeedsAnother(boolean objectReuse) throws Exception {
        if (objectReuse) {
            environment.getConfig().enableObjectReuse();
        }
        DataStream<Row> edges =
                environment.fromSequence(0, 0).flatMap(InputsTest::overwrite, Graphs.EDGE);
        MpcResult<Row> two =
                MpcJoin.of("Q(a, b, c) :- G(a, b), H(b, c)")
                        .input("G", edges)
                        .input("H", edges)
                        .build();
        MpcResult<Row> three =
                MpcJoin.of("Q(a, b, c, d) :- P(a, b, c), G(c, d)")
                        .input("P", two.rows())
                        .input("G", edges)
                        .parallelism(3)
                        .build();
        Collected collected = Collected.from(three);
        JobExecutionResult job = environment.execute();

        assertThat(canonical(collected.rows())).isEqualTo(canonical(Graphs.paths()));
        assertThat(three.report(job).in()).isEqualTo(two.report(job).out() + Graphs.SKEWED.size());
    }

    @Test
    void unusedColumnsAndNullKeysNeverLeaveTheSource() throws Exception {
        String[] names =
                IntStream.range(0, 62).mapToObj(column -> "c" + column).toArray(String[]::new);
        DataStream<Row> narrow = TestCluster.stream(environment, Graphs.EDGE, Graphs.SKEWED);
        DataStream<Row> wide =
                TestCluster.generate(
                        environment, TestCluster.longs(names), 20_000, InputsTest::wideRow);
        MpcResult<Row> plain = MpcJoin.of("Q(a, c) :- G(a, b), G(b, c)").input("G", narrow).build();
        MpcResult<Row> padded =
                MpcJoin.of(
                                "Q(a, c) :- G(a, b, unused%s), G(b, c, _%<s)"
                                        .formatted(", _".repeat(59)))
                        .input("G", wide)
                        .build();
        JobExecutionResult job = environment.execute();

        assertThat(padded.report(job).in()).isEqualTo(40_000);
        assertThat(padded.report(job).rounds())
                .usingRecursiveComparison()
                .ignoringFields("cpuMillis")
                .isEqualTo(plain.report(job).rounds());
    }

    @Test
    void emptyInputs() throws Exception {
        DataStream<Row> none = TestCluster.stream(environment, Graphs.EDGE, List.of());
        Collected count =
                Collected.from(
                        MpcJoin.of("Q(count(*)) :- G(a, b), G(b, c)").input("G", none).build());
        MpcResult<Row> paths = MpcJoin.of(Graphs.LINE_3).input("G", none).build();
        LoadReport report = paths.report(environment.execute());

        assertThat(count.rows()).containsExactly(Row.of(0L));
        assertThat(List.of(report.in(), report.out(), report.peakLoad())).containsOnly(0L);
    }

    private static Person person(long id) {
        Person person = new Person();
        person.id = id;
        person.city = "city " + id % 2;
        person.age = (int) id * 10;
        return person;
    }

    private static Row namedRow(long id) {
        Row row = Row.withNames();
        row.setField("square", id * id);
        row.setField("id", id);
        return row;
    }

    private static void overwrite(long unused, Collector<Row> out) {
        Row row = new Row(2);
        for (Row edge : Graphs.SKEWED) {
            row.setField(0, edge.getField(0));
            row.setField(1, edge.getField(1));
            out.collect(row);
        }
    }

    /** An edge of the graph, or after those two NULLs; then sixty more columns. */
    private static Row wideRow(long index) {
        Object[] rest = new Object[60];
        Arrays.fill(rest, index);
        return Row.join(
                index < Graphs.SKEWED.size() ? Graphs.SKEWED.get((int) index) : new Row(2),
                Row.of(rest));
    }
}
