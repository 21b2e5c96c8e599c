package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.semiring.Semirings;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** What is wrong with a call is said before any job starts, naming the relation and column. */
class RefusalsTest {
    private final StreamExecutionEnvironment environment =
            StreamExecutionEnvironment.createLocalEnvironment(2)
                    .setRuntimeMode(RuntimeExecutionMode.BATCH);
    private final DataStream<Row> people = rows(Types.LONG, Types.STRING);

    @Test
    void missingUnknownAndRepeatedInputs() {
        MpcJoin join = MpcJoin.of("Q(a) :- R(a, b), S(a, c)");

        refuses(join::build, "No input", "R");
        refuses(() -> join.input("R", people).build(), "No input", "S");
        refuses(() -> join.input("R", people), "R is given twice");
        refuses(() -> join.input("s", people), "no relation s", "R, S");
    }

    @Test
    void wrongArity() {
        refuses(
                () -> MpcJoin.of("Q(a) :- R(a, b, c)").input("R", people).build(),
                "R(a, b, c) has 3 terms",
                "2 columns (f0, f1)");
    }

    @Test
    void typesThatCannotBeCompared() {
        refuses(
                () ->
                        MpcJoin.of("Q(a) :- R(a, b), S(b, c)")
                                .input("R", people)
                                .input("S", people)
                                .build(),
                "column 2 (f1, STRING) of R",
                "column 1 (f0, BIGINT) of S");
        refuses(
                () -> single("Q(a) :- R(a, a)", rows(Types.BIG_DEC, Types.DOUBLE)),
                "DECIMAL",
                "DOUBLE");
        refuses(
                () -> single("Q(a) :- R(a, 5)", people),
                "constant 5",
                "column 2 (f1, STRING) of R");
        refuses(
                () -> single("Q(a) :- R(a, 'soon')", rows(Types.INT, Types.LOCAL_DATE)),
                "'soon'",
                "DATE");
    }

    @Test
    void typesThatDoNotFitTheirUse() {
        DataStream<Row> lists = rows(Types.LIST(Types.INT));

        refuses(
                () -> single("Q(sum(b)) :- R(_, b)", people),
                "sum(b) needs numbers",
                "(f1, STRING) of R");
        refuses(() -> single("DISTINCT Q(a) :- R(a)", lists), "as a key");
        refuses(() -> single("Q(a) :- R(a), R(a)", lists), "as a key");
        refuses(() -> single("Q(min(a)) :- R(a)", lists), "min(a) needs an order");
    }

    @Test
    void semiringsAndTheirColumns() {
        MpcJoin join = MpcJoin.of("Q(a) :- R(a)").input("R", people).annotation("R", "f1");

        refuses(join::build, "needs a semiring");
        refuses(() -> join.aggregate("a", Semirings.bool(), Types.BOOLEAN), "named a");
        refuses(
                () -> join.aggregate("any", Semirings.bool(), Types.BOOLEAN).build(),
                "needs BOOLEAN",
                "f1, STRING");
        refuses(() -> join.annotation("R", "weight").build(), "no column weight", "f0, f1");
    }

    @Test
    void rowsWithoutADeclaredType() {
        DataStream<Row> untyped = people.map(row -> row, Types.GENERIC(Row.class));

        refuses(() -> single("Q(a) :- R(a, _)", untyped), "input R", "returns(");
    }

    @Test
    void streamingMode() {
        environment.setRuntimeMode(RuntimeExecutionMode.STREAMING);

        refuses(
                () -> single("Q(a) :- R(a, _)", people),
                "streaming mode",
                "RuntimeExecutionMode.BATCH");
    }

    @Test
    void anUnboundedSourceHoweverFarUpstream() {
        DataStream<Long> endless =
                environment.fromSource(new Endless(), WatermarkStrategy.noWatermarks(), "clicks");

        refuses(
                () -> single("Q(a) :- R(a)", endless.rebalance().filter(value -> value > 0)),
                "Input R is unbounded",
                "clicks");
    }

    @Test
    void inputsOfTwoJobs() {
        DataStream<Long> other =
                StreamExecutionEnvironment.createLocalEnvironment().fromSequence(0, 1);

        refuses(
                () ->
                        MpcJoin.of("Q(a) :- R(a, _), S(a)")
                                .input("R", people)
                                .input("S", other)
                                .build(),
                "Input S",
                "another");
    }

    @Test
    void anAlgorithmThatDoesNotFitNamesThoseThatDo() {
        MpcJoin triangle =
                MpcJoin.of("Q(a, b, c) :- G(a, b), G(b, c), G(c, a)")
                        .input("G", rows(Types.INT, Types.INT));

        refuses(() -> triangle.algorithm(Algorithm.YANNAKAKIS).build(), "yannakakis", "hypercube");
        refuses(() -> Algorithm.parse("fastest"), "fastest", "output-optimal");
        refuses(() -> triangle.parallelism(0), "parallelism");
    }

    @Test
    void primitives() {
        MpcPrimitives primitives = MpcPrimitives.withParallelism(2);

        refuses(() -> primitives.multiNumbering(people, List.of("id")), "no column id");
        refuses(() -> primitives.multiSearch(people, "f0", people, "f1"), "BIGINT", "STRING");
        refuses(
                () -> primitives.semiJoin(people, List.of("f0"), people, List.of()),
                "differ in length");
        refuses(() -> primitives.parallelPacking(people, "f1", 1), "size", "STRING");
        refuses(() -> primitives.parallelPacking(people, "f0", 0), "capacity");
        refuses(
                () ->
                        primitives.removeDangling(
                                "Q(a) :- G(a, b), G(b, c), G(c, a)",
                                Map.of("G", rows(Types.INT, Types.INT))),
                "acyclic");
    }

    @Test
    void aRefusalLeavesTheJobAsItWas() {
        int before = environment.getTransformations().size();

        refuses(() -> single("Q(a) :- R(a)", people), "terms");
        assertThat(environment.getTransformations()).hasSize(before);
    }

    @Test
    void rowsThatBelieTheirType() {
        TypeInformation<Row> type = Types.ROW(Types.LONG);

        refuses(
                () -> InProcess.run("Q(a) :- R(a)", Input.of("R", type, Row.of("one"))),
                "column 1 (f0, BIGINT) of R",
                "String");
        refuses(
                () -> InProcess.run("Q(a) :- R(a)", Input.of("R", type, Row.of(1L, 2L))),
                "row of 2 fields");
        refuses(
                () ->
                        InProcess.run(
                                "Q(a) :- R(a)",
                                Input.of("R", type, Row.ofKind(RowKind.DELETE, 1L))),
                "DELETE");
    }

    private static void single(String rule, DataStream<?> input) {
        MpcJoin.of(rule).input("R", input).build();
    }

    private DataStream<Row> rows(TypeInformation<?>... types) {
        return environment.fromSequence(0, 0).map(index -> new Row(0), Types.ROW(types));
    }

    private static void refuses(ThrowingCallable call, String... words) {
        assertThatThrownBy(call).isInstanceOf(QueryException.class).hasMessageContainingAll(words);
    }

    private static final class Endless extends NumberSequenceSource {
        private static final long serialVersionUID = 1L;

        Endless() {
            super(0, 1);
        }

        @Override
        public Boundedness getBoundedness() {
            return Boundedness.CONTINUOUS_UNBOUNDED;
        }
    }
}
