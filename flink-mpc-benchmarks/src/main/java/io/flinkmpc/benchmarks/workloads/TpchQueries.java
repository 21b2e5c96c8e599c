package io.flinkmpc.benchmarks.workloads;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkmpc.core.hypergraph.QueryClass;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** The 22 TPC-H queries that ship with Trino's generator, in a spelling that all engines take. */
final class TpchQueries {
    private static final Set<Integer> PLAIN_ACYCLIC = Set.of(3, 9, 10);

    private static final Map<Integer, Set<Integer>> QUOTIENT_COLUMNS =
            Map.of(1, Set.of(6, 7, 8), 8, Set.of(1), 14, Set.of(0), 17, Set.of(0));

    private TpchQueries() {}

    static List<Workload> on(Dataset tables) {
        return IntStream.rangeClosed(1, 22).mapToObj(number -> query(number, tables)).toList();
    }

    private static Workload query(int number, Dataset tables) {
        String sql = respelled(text(number));
        return new Workload(
                "tpch-q" + number,
                "TPC-H Q" + number,
                Workload.Group.EASY,
                PLAIN_ACYCLIC.contains(number) ? QueryClass.ACYCLIC : QueryClass.CYCLIC,
                tables,
                sql,
                sql,
                QUOTIENT_COLUMNS.getOrDefault(number, Set.of()));
    }

    /** Makes one statement without comments, Trino's typed literals or a reserved word. */
    private static String respelled(String sql) {
        return sql.replaceAll("(?m)^--.*", "")
                .replaceAll("(?s)CREATE OR REPLACE VIEW (\\w+) AS(.*?);", "WITH $1 AS ($2)")
                .replace(";", "")
                .replaceAll("decimal '(.*?)'", "$1")
                .replaceAll("date\\(('.*?')\\)", "DATE $1")
                .replaceAll("\\bvalue\\b", "stock_value")
                .strip();
    }

    private static String text(int number) {
        String name = "queries/q" + number + ".sql";
        try (InputStream in = Objects.requireNonNull(TpchTable.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
