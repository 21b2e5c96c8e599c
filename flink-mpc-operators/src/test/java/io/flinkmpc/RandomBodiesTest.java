package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.testing.BodyOracle;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import io.flinkmpc.testing.RandomBody;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** Rules with comparisons and with outer, semi and anti joins agree with nested loops. */
class RandomBodiesTest {
    private static final int CASES = Integer.getInteger("cases", 4) * 75;

    /** A type, with a value for each small integer, in the same order. */
    private record Spelling(TypeInformation<?> type, IntFunction<Object> value) {}

    private static final List<Spelling> SPELLINGS =
            List.of(
                    new Spelling(Types.INT, number -> number),
                    new Spelling(Types.DOUBLE, number -> 1.5 * (number - 3)),
                    new Spelling(
                            Types.STRING,
                            number -> (char) ('w' + 3 * number) + "x".repeat(number % 2 * 9)),
                    new Spelling(Types.BIG_DEC, number -> BigDecimal.valueOf(2 * number - 5, 1)),
                    new Spelling(
                            Types.LOCAL_DATE_TIME,
                            number -> LocalDateTime.of(1500 + 150 * number, 1, 1, 0, 0)));

    private static final RowTest ODD =
            (rows, passes) -> {
                for (int row = 0; row < passes.length; row++) {
                    long sum = 0;
                    for (int column = 0; column < 2; column++) {
                        sum += rows.isNull(column, row) ? 1 : rows.getLong(column, row);
                    }
                    passes[row] &= sum % 2 == 1;
                }
            };

    @Test
    void innerJoinsWithConditionsAgreeUnderEveryAlgorithm() throws Exception {
        for (int seed = 0; seed < CASES; seed++) {
            check(seed, true);
        }
    }

    @Test
    void treesOfOuterSemiAndAntiJoinsAgree() throws Exception {
        for (int seed = 0; seed < CASES; seed++) {
            check(seed, false);
        }
    }

    private static void check(int seed, boolean onlyInner) throws Exception {
        Random random = new Random(seed * 7919L);
        int type = random.nextBoolean() ? 0 : random.nextInt(SPELLINGS.size());
        Spelling spelling = SPELLINGS.get(type);
        RandomBody body = new RandomBody(random, onlyInner, seed % 3 == 0);
        Rule rule = body.rule(type == 0);
        MpcJoin join =
                MpcJoin.of(rule)
                        .test(RandomBody.ODD, ODD)
                        .parallelism(List.of(1, 2, 3, 5, 16).get(random.nextInt(5)));
        if (random.nextInt(onlyInner ? 2 : 6) == 0) {
            List<Algorithm> fitting = join.explain().applicable();
            join.algorithm(fitting.get(random.nextInt(fitting.size())));
        }
        List<Input> inputs = new ArrayList<>();
        boolean sized = random.nextBoolean();
        for (Atom atom : rule.atoms()) {
            inputs.add(input(atom, body.tables().get(atom.relation()), spelling));
            if (sized) {
                join.expectRows(atom.relation(), Math.pow(30, random.nextInt(5)));
            }
            if (sized && random.nextInt(3) == 0) {
                join.uniqueKey(atom.relation(), 0);
            }
        }
        if (seed % 2 == 1) {
            join.expectJob(
                    new Configuration().set(MpcOptions.RUNTIME_FILTERS, true),
                    Set.copyOf(rule.relations()));
        }
        long budget = random.nextInt(3) == 0 ? 400 : 1 << 20;
        List<Row> rows = new ArrayList<>();
        String description = "seed " + seed + ": " + rule;
        try {
            InProcess.run(
                    join,
                    inputs,
                    runner -> runner.budget(budget).shuffled(seed),
                    new ListCollector<>(rows));
        } catch (RuntimeException e) {
            throw new AssertionError(description, e);
        }

        Stream<Row> expected =
                new BodyOracle(rule, body.tables())
                        .result().stream().map(row -> spelled(row, spelling));
        assertThat(counted(rows.stream())).as(description).isEqualTo(counted(expected));
    }

    private static Input input(Atom atom, List<List<Integer>> rows, Spelling spelling) {
        TypeInformation<?>[] types = new TypeInformation<?>[atom.terms().size()];
        Arrays.fill(types, spelling.type);
        return new Input(
                atom.relation(),
                new RowTypeInfo(types),
                rows.stream().map(row -> spelled(row, spelling)).toList());
    }

    private static Row spelled(List<? extends Number> row, Spelling spelling) {
        return Row.of(
                row.stream()
                        .map(
                                value ->
                                        value instanceof Integer small
                                                ? spelling.value.apply(small)
                                                : value)
                        .toArray());
    }

    private static Map<String, Long> counted(Stream<Row> rows) {
        return rows.map(
                        row ->
                                IntStream.range(0, row.getArity())
                                        .mapToObj(row::getField)
                                        .toList()
                                        .toString())
                .collect(Collectors.groupingBy(text -> text, TreeMap::new, Collectors.counting()));
    }
}
