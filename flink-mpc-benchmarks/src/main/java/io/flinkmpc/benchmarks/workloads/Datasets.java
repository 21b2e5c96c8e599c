package io.flinkmpc.benchmarks.workloads;

import io.flinkmpc.benchmarks.sessions.StoredTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The data of the benchmark, defined in DuckDB's SQL.
 *
 * @param publicData the folder that holds {@code snap/} and {@code openflights/}
 * @param tiny whether to cut everything down to a size that only shows that the engines work
 */
record Datasets(Path publicData, boolean tiny) {

    /** A query whose text may need a file to exist. */
    private interface Select {
        String text() throws IOException;
    }

    /** An edge list of the Stanford Large Network Dataset Collection. */
    Dataset graph(String name, String file) {
        return dataset(name, table("edges", "src BIGINT, dst BIGINT", () -> edges(file)));
    }

    /** An edge list with a generated weight below a billion on each edge. */
    Dataset weightedGraph(String name, String file) {
        String select =
                "SELECT src, dst, %s FROM (SELECT *, src || '-' || dst AS i FROM (%s) e(src, dst))";
        return dataset(
                name + "-weighted",
                table(
                        "edges",
                        "src BIGINT, dst BIGINT, w BIGINT",
                        () -> select.formatted(below(1_000_000_000, "w"), edges(file))));
    }

    /** Who rated whom on Bitcoin Alpha, with the time of the rating as the weight. */
    Dataset bitcoinAlpha() {
        String select = "SELECT #1, #2, #4 FROM read_csv(%s, header = false) %s";
        String file = "snap/soc-sign-bitcoinalpha.csv.gz";
        return dataset(
                "bitcoin-alpha",
                table(
                        "edges",
                        "src BIGINT, dst BIGINT, w BIGINT",
                        () -> select.formatted(publicFile(file), tiny ? "LIMIT 2000" : "")));
    }

    private String edges(String file) throws NoSuchFileException {
        return """
                SELECT ends[1]::BIGINT, ends[2]::BIGINT
                FROM (SELECT regexp_extract_all(line, '\\d+') AS ends
                      FROM read_csv(%s, auto_detect = false, header = false, delim = '|',
                                    quote = '', columns = {line: 'VARCHAR'})
                      WHERE NOT starts_with(line, '#')) %s
                """
                .formatted(publicFile("snap/" + file), tiny ? "LIMIT 2000" : "");
    }

    Dataset openFlights() {
        String read =
                "SELECT %s FROM read_csv(%s, header = false, all_varchar = true, nullstr = '\\N',"
                        + " quote = '\"', escape = '\"') %s";
        return dataset(
                "openflights",
                table(
                        "airports",
                        "id BIGINT, country STRING",
                        () ->
                                read.formatted(
                                        "#1::BIGINT, #4",
                                        publicFile("openflights/airports.dat"),
                                        "")),
                table(
                        "routes",
                        "airline STRING, src BIGINT, dst BIGINT",
                        () ->
                                read.formatted(
                                        "#1, #4::BIGINT, #6::BIGINT",
                                        publicFile("openflights/routes.dat"),
                                        tiny ? "LIMIT 3000" : "")));
    }

    /**
     * The hard instance of Hu and Yi, section 4.1, beside its mirror image: either join order makes
     * an intermediate result of OUT / 2 rows. IN is 6 n and OUT is 2 n degree.
     */
    Dataset twoSided(long half, long fullDegree) {
        long n = rows(half);
        long degree = tiny ? 10 : fullDegree;
        return dataset(
                "two-sided-" + n + "-" + degree,
                halves("r", "a BIGINT, b BIGINT", "i % D, i // D", "N, N + i", n, degree),
                halves("s", "b BIGINT, c BIGINT", "i // D, i", "N + i, N + i // D", n, degree),
                halves("t", "c BIGINT, d BIGINT", "i, 0", "N + i // D, N + i % D", n, degree));
    }

    /** Three tables whose text keys follow Zipf's law with exponent 0.6, with equal hot keys. */
    Dataset zipfStar(long size) {
        long n = rows(size);
        List<Dataset.Table> tables = new ArrayList<>();
        for (String name : List.of("r", "s", "t")) {
            // The inverse of the distribution function of x^-0.6, on [0.5, n].
            String key =
                    "round(pow(pow(0.5, 0.4) + %s * (pow(%d, 0.4) - pow(0.5, 0.4)), 2.5))::BIGINT"
                            .formatted(uniform(name), n);
            String select =
                    "SELECT printf('customer-%%08d', %s), i FROM range(%d) numbers(i)"
                            .formatted(key, n);
            tables.add(table(name, "k STRING, v BIGINT", () -> select));
        }
        return dataset("zipf-star-" + n, tables.toArray(Dataset.Table[]::new));
    }

    /** Five tables with weights from 1 to 9, in which each value of a key has about 20 rows. */
    Dataset weightedTree(long size) {
        long n = rows(size);
        long keys = tiny ? n / 2 : n / 20;
        List<Dataset.Table> tables = new ArrayList<>();
        for (String name : List.of("t1", "t2", "t3", "t4", "t5")) {
            String select =
                    "SELECT %s, %s, %s, 1 + %s FROM range(%d) numbers(i)"
                            .formatted(
                                    below(keys, name + "x"),
                                    below(keys, name + "y"),
                                    below(100, name + "kind"),
                                    below(9, name + "w"),
                                    n);
            tables.add(table(name, "x BIGINT, y BIGINT, kind BIGINT, w BIGINT", () -> select));
        }
        return dataset("weighted-tree-" + n, tables.toArray(Dataset.Table[]::new));
    }

    Dataset tpch(double scale) {
        return TpchTables.at(tiny ? 0.01 : scale);
    }

    /** The input of the trivial query. */
    static Dataset oneRow() {
        return new Dataset("one-row", List.of(table("one_row", "k BIGINT", () -> "SELECT 1")));
    }

    long rows(long full) {
        return tiny ? 1000 : full;
    }

    Dataset dataset(String name, Dataset.Table... tables) {
        return new Dataset(tiny ? name + "-tiny" : name, List.of(tables));
    }

    /** A number in [0, 1) that depends on the row and the seed alone. */
    private static String uniform(String seed) {
        return "(md5_number_lower('" + seed + "' || i) % 1000000000 / 1e9)";
    }

    private static String below(long limit, String seed) {
        return "floor(" + limit + " * " + uniform(seed) + ")::BIGINT";
    }

    private static Dataset.Table halves(
            String name, String columns, String first, String second, long n, long degree) {
        String from =
                " FROM range(%d) numbers(i), (SELECT %d AS N, %d AS D)".formatted(n, n, degree);
        return table(
                name,
                columns,
                () -> "SELECT " + first + from + " UNION ALL SELECT " + second + from);
    }

    /** A table with a row for each number {@code i} below {@code rows}. */
    static Dataset.Table numbered(String name, String columns, long rows, String values) {
        return table(
                name, columns, () -> "SELECT " + values + " FROM range(" + rows + ") numbers(i)");
    }

    /** As {@link #below}, but many times quicker, and stable only within a version of DuckDB. */
    static String hashed(long limit, String seed) {
        return "(hash('" + seed + "' || i) % " + limit + ")::BIGINT";
    }

    /** Deals a query's rows to the parts in turn, so that no part gets more of the skew. */
    private static Dataset.Table table(String name, String columns, Select select) {
        return new Dataset.Table(
                name,
                List.of(columns.split(", ")),
                (part, file, scratch) ->
                        scratch.execute(
                                """
                                COPY (FROM (%s) QUALIFY row_number() OVER () %% %d = %d)
                                TO %s (HEADER false, DELIMITER '%s', NULLSTR '%s')
                                """
                                        .formatted(
                                                select.text(),
                                                Dataset.PARTS,
                                                part,
                                                literal(file),
                                                StoredTable.DELIMITER,
                                                StoredTable.NULL)));
    }

    private String publicFile(String name) throws NoSuchFileException {
        Path file = publicData.resolve(name);
        if (!Files.exists(file)) {
            throw new NoSuchFileException(
                    file.toString(), null, "not found; name its folder with --public-data");
        }
        return literal(file);
    }

    static String literal(Path file) {
        return "'" + file.toString().replace("'", "''") + "'";
    }
}
