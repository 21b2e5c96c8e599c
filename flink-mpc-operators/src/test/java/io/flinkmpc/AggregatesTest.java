package io.flinkmpc;

import static io.flinkmpc.testing.InProcess.run;
import static io.flinkmpc.testing.Input.column;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.semiring.Semiring;
import io.flinkmpc.core.semiring.Semirings;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Input;
import io.flinkmpc.testing.TestCluster;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

class AggregatesTest {
    private static final long MAX = Long.MAX_VALUE;
    private static final TypeInformation<Row> PAIRS = Types.ROW(Types.LONG, Types.LONG);

    @Test
    void anOverflowInTheResultIsAnError() {
        assertThatThrownBy(() -> run("Q(sum(x)) :- R(x)", column("R", Types.LONG, MAX, 1L)))
                .isInstanceOf(ArithmeticException.class)
                .hasMessage("sum(x) overflows BIGINT: the exact result is 9223372036854775808");
    }

    @Test
    void anOverflowThatCancelsOutOrJoinsWithNothingIsNoError() throws Exception {
        Input values =
                Input.of(
                        "R",
                        PAIRS,
                        Row.of(1L, MAX),
                        Row.of(1L, MAX),
                        Row.of(2L, -MAX),
                        Row.of(2L, -MAX),
                        Row.of(3L, MAX),
                        Row.of(3L, MAX));

        assertThat(
                        run(
                                "Q(sum(x), sum(x * x * x)) :- R(k, x), S(k)",
                                values,
                                column("S", Types.LONG, 1L, 2L)))
                .hasToString("[+I[0, 0]]");
    }

    @Test
    void anAverageNeedsNoSumThatFits() throws Exception {
        assertThat(
                        run("Q(avg(x)) :- R(x)", column("R", Types.LONG, MAX, MAX, null))
                                .get(0)
                                .getField(0))
                .isEqualTo((double) MAX);
    }

    @Test
    void decimalsAreExact() throws Exception {
        BigDecimal large = new BigDecimal("99999999999999999999999999999999999999");
        BigDecimal small = new BigDecimal("0.000000000000000000000000000001");

        assertThat(
                        run("Q(sum(x * x)) :- R(x)", column("R", Types.BIG_DEC, large, small))
                                .get(0)
                                .getField(0))
                .isEqualTo(large.pow(2).add(small.pow(2)));
    }

    @Test
    void anEmptyJoinHasOneRowOnlyWithoutGrouping() throws Exception {
        Input left = column("R", Types.LONG, 1L);
        Input right = column("S", Types.LONG, 2L);

        assertThat(run("Q(count(*), count(x), sum(x), min(x), avg(x)) :- R(x), S(x)", left, right))
                .hasToString("[+I[0, 0, null, null, null]]");
        assertThat(run("Q(x, count(*)) :- R(x), S(x)", left, right)).isEmpty();
    }

    @Test
    void builtInSemiringsEqualTheirDefinitions() throws Exception {
        double[] costs = {0, 0.5, 1, 2, 8, Double.POSITIVE_INFINITY};
        Function<Random, Double> cost = random -> costs[random.nextInt(costs.length)];
        checkPaths(Semirings.minPlus(), Types.DOUBLE, cost);
        checkPaths(Semirings.maxPlus(), Types.DOUBLE, random -> 1 - cost.apply(random));
        checkPaths(Semirings.maxTimes(), Types.DOUBLE, cost);
        checkPaths(Semirings.sumProductDouble(), Types.DOUBLE, random -> 1.0 + random.nextInt(4));
        checkPaths(Semirings.sumProductLong(), Types.LONG, random -> random.nextLong(-9, 9));
        checkPaths(
                Semirings.sumProductDecimal(),
                Types.BIG_DEC,
                random -> BigDecimal.valueOf(random.nextLong(), 2));
        checkPaths(Semirings.bool(), Types.BOOLEAN, random -> random.nextInt(4) == 0);
    }

    @Test
    void aUsersSemiringRunsOnItsOwnFlinkType() throws Exception {
        TypeInformation<Tuple2<Integer, Long>> type = Types.TUPLE(Types.INT, Types.LONG);
        Input edges = edges(type, random -> Tuple2.of(random.nextInt(3), 1L));
        MpcResult<Row> result =
                paths(new CheapestAndHowMany(), type)
                        .input(
                                "E",
                                TestCluster.stream(
                                        TestCluster.environment(2), edges.type(), edges.rows()))
                        .build();

        assertThat(byStart(Collected.run(result)))
                .isEqualTo(byLoops(new CheapestAndHowMany(), edges));
    }

    private static <T> void checkPaths(
            Semiring<T> semiring, TypeInformation<T> type, Function<Random, T> weight)
            throws Exception {
        Input edges = edges(type, weight);

        assertThat(byStart(run(paths(semiring, type), List.of(edges))))
                .as("%s", semiring)
                .isEqualTo(byLoops(semiring, edges));
    }

    private static <T> MpcJoin paths(Semiring<T> semiring, TypeInformation<T> type) {
        return MpcJoin.of("Q(a) :- E(a, b), E(b, c)")
                .aggregate("total", semiring, type)
                .annotation("E", "weight");
    }

    private static <T> Input edges(TypeInformation<T> type, Function<Random, T> weight) {
        Random random = new Random(5);
        List<Row> rows = new ArrayList<>();
        for (int edge = 0; edge < 60; edge++) {
            rows.add(
                    Row.of(
                            random.nextInt(20),
                            edge % 7 == 0 ? null : weight.apply(random),
                            random.nextInt(20)));
        }
        return new Input(
                "E",
                Types.ROW_NAMED(new String[] {"from", "weight", "to"}, Types.INT, type, Types.INT),
                rows);
    }

    private static <T> Map<Object, Object> byLoops(Semiring<T> semiring, Input edges) {
        Map<Object, T> totals = new HashMap<>();
        for (Row first : edges.rows()) {
            for (Row second : edges.rows()) {
                if (first.getField(2).equals(second.getField(0))) {
                    T product =
                            first.getField(1) == null || second.getField(1) == null
                                    ? semiring.zero()
                                    : semiring.times(first.getFieldAs(1), second.getFieldAs(1));
                    totals.merge(first.getField(0), product, semiring::plus);
                }
            }
        }
        return Map.copyOf(totals);
    }

    private static Map<Object, Object> byStart(List<Row> rows) {
        return rows.stream()
                .collect(Collectors.toMap(row -> row.getField(0), row -> row.getField(1)));
    }

    /** The least cost, with the number of results that have it. */
    private record CheapestAndHowMany() implements Semiring<Tuple2<Integer, Long>> {
        @Override
        public Tuple2<Integer, Long> zero() {
            return Tuple2.of(Integer.MAX_VALUE, 0L);
        }

        @Override
        public Tuple2<Integer, Long> one() {
            return Tuple2.of(0, 1L);
        }

        @Override
        public Tuple2<Integer, Long> plus(Tuple2<Integer, Long> left, Tuple2<Integer, Long> right) {
            if (left.f0.equals(right.f0)) {
                return Tuple2.of(left.f0, left.f1 + right.f1);
            }
            return left.f0 < right.f0 ? left : right;
        }

        @Override
        public Tuple2<Integer, Long> times(
                Tuple2<Integer, Long> left, Tuple2<Integer, Long> right) {
            return left.f1 * right.f1 == 0
                    ? zero()
                    : Tuple2.of(left.f0 + right.f0, left.f1 * right.f1);
        }
    }
}
