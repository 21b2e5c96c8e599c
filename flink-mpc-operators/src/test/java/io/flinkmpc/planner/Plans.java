package io.flinkmpc.planner;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.spi.TableStatistics;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.configuration.Configuration;

/** Gives the planner statistics, and reads the tree that it returns. */
final class Plans {
    static final String PAIR = "Q(a, b, c) :- R(a, b), S(b, c)";
    static final String LINE3 = "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)";
    static final TableStatistics LARGE = rows(1e7);
    static final TableStatistics SMALL = rows(100);

    private Plans() {}

    /** A join in the paper's model, where stages are free and no scan waits for another. */
    static MpcJoin join(String rule, int workers, TableStatistics... statistics) {
        return inAJob(rule, workers, statistics)
                .expectJob(new Configuration().set(MpcOptions.NEGLIGIBLE_LOAD, 0L), Set.of());
    }

    /** Takes the statistics of the rule's relations, in their order. */
    static MpcJoin inAJob(String rule, int workers, TableStatistics... statistics) {
        MpcJoin join = MpcJoin.of(rule).parallelism(workers);
        for (int index = 0; index < statistics.length; index++) {
            join.expect(join.rule().relations().get(index), statistics[index]);
        }
        return join;
    }

    static TableStatistics rows(double rows) {
        return TableStatistics.NONE.withRows(rows);
    }

    /** Two columns with so many distinct values. */
    static TableStatistics distinct(double rows, double first, double second) {
        return columns(
                rows,
                new TableStatistics.Values(first, 0, 0, 0),
                new TableStatistics.Values(second, 0, 0, 0));
    }

    /** Two columns whose values have this typical and this largest degree. */
    static TableStatistics degrees(double rows, double typical, double largest) {
        TableStatistics.Values values =
                new TableStatistics.Values(rows / typical, typical, largest, 0);
        return columns(rows, values, values);
    }

    static TableStatistics columns(
            double rows, TableStatistics.Values first, TableStatistics.Values second) {
        return new TableStatistics(
                OptionalDouble.of(rows), 1, Map.of(0, first, 1, second), List.of());
    }

    static void assertPlan(MpcJoin join, String expected) {
        assertThat(plan(join)).isEqualTo(expected);
    }

    /** As {@code explain} prints it, without the estimates. */
    static String plan(MpcJoin join) {
        return join.explain().sections().stream()
                .filter(section -> section.title().equals("Plan"))
                .flatMap(section -> section.lines().stream())
                .map(line -> line.replaceAll("  \\{.*", "") + "\n")
                .collect(Collectors.joining());
    }
}
