package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** For pairs of key types and spellings, a rule, each kind of SQL join and DuckDB agree. */
class KeyAgreementTest {
    private static final long SEED = Long.getLong("seed", 12);
    private static final int VALUES = 8;
    private static final String JOINS =
            """
            SELECT 'inner', l.id, r.id FROM l JOIN r ON l.k = r.k
            UNION ALL SELECT 'full', l.id, r.id FROM l FULL JOIN r ON l.k = r.k
            UNION ALL SELECT 'in', id, 0 FROM r WHERE k IN (SELECT k FROM l)
            UNION ALL SELECT 'anti', id, 0 FROM r WHERE NOT EXISTS (SELECT 1 FROM l WHERE l.k = r.k)
            UNION ALL SELECT 'not in', id, 0 FROM l WHERE k NOT IN (SELECT k FROM r WHERE k IS NOT NULL)
            """;

    /** A way to write the n-th value of a small domain, and a value that every such column has. */
    private enum Spelling {
        INTEGER("-9", (n, random) -> "" + n),
        DECIMAL(
                "0.001",
                (n, random) -> half(n) + (n % 2 == 1 ? "0".repeat(random.nextInt(2)) : "")),
        NEAR_INTEGER("1.001", (n, random) -> n + (random.nextBoolean() ? ".000" : ".004")),
        WIDE("9".repeat(38), (n, random) -> "" + n),
        DOUBLE("NaN", (n, random) -> n == 0 && random.nextBoolean() ? "-0.0" : half(n)),
        BOOLEAN("true", (n, random) -> List.of("true", "TRUE", "false", "False").get(n % 4)),
        DATE("1999-12-31", (n, random) -> moment(2 * n, "yyyy-MM-dd")),
        DOTTED_DATE("31.12.1999", (n, random) -> moment(2 * n, "dd.MM.yyyy")),
        TIMESTAMP(
                "1999-12-31 23:59:59.25",
                (n, random) ->
                        moment(
                                n,
                                random.nextBoolean()
                                        ? "yyyy-MM-dd'T'HH:mm:ss"
                                        : "yyyy-MM-dd HH:mm:ss")),
        TIME("23:59:59", (n, random) -> "0" + n + ":30:00"),
        ZONED("1999-12-31T23:59:59.25Z", KeyAgreementTest::zoned);

        private final String always;
        private final BiFunction<Integer, Random, String> value;

        Spelling(String always, BiFunction<Integer, Random, String> value) {
            this.always = always;
            this.value = value;
        }

        /** How DuckDB reads the text {@code k}, beside a column of another spelling. */
        String meaning(Spelling other) {
            return switch (this) {
                case INTEGER, DECIMAL, NEAR_INTEGER, WIDE, DOUBLE ->
                        this == DOUBLE || other == DOUBLE
                                ? "k::DOUBLE"
                                : "regexp_replace(k, '\\.0*$|(\\.\\d*[1-9])0+$', '\\1')";
                case DOTTED_DATE -> "strptime(k, '%d.%m.%Y')::TIMESTAMPTZ";
                case DATE, TIMESTAMP, ZONED -> "k::TIMESTAMPTZ";
                case BOOLEAN, TIME -> "k::" + name();
            };
        }
    }

    /** Two columns. A remark makes the right one text, and then keys match as they are spelled. */
    private record Pair(Spelling left, Spelling right, boolean remark) {}

    @TempDir Path folder;

    private static String half(int n) {
        return BigDecimal.valueOf(5L * n, 1).stripTrailingZeros().toPlainString();
    }

    private static LocalDateTime moment(int n) {
        return LocalDateTime.of(2024, 2, 27, 0, 0).plusHours(12L * n);
    }

    private static String moment(int n, String pattern) {
        return moment(n).format(DateTimeFormatter.ofPattern(pattern));
    }

    private static String zoned(int n, Random random) {
        return moment(n)
                .atOffset(ZoneOffset.UTC)
                .withOffsetSameInstant(ZoneOffset.ofHours(5 * random.nextInt(3) - 5))
                .format(
                        DateTimeFormatter.ofPattern(
                                List.of("yyyy-MM-dd'T'HH:mm:ssXXX", "yyyy-MM-dd HH:mm:ss.SSSx")
                                        .get(random.nextInt(2))));
    }

    /** One pair of each kind that needs more than Flink's own comparison. */
    static Stream<Pair> quickPairs() {
        return Stream.of(
                new Pair(Spelling.WIDE, Spelling.NEAR_INTEGER, false),
                new Pair(Spelling.DOUBLE, Spelling.DOUBLE, false),
                new Pair(Spelling.DECIMAL, Spelling.DECIMAL, true),
                new Pair(Spelling.ZONED, Spelling.ZONED, false),
                new Pair(Spelling.DOTTED_DATE, Spelling.TIMESTAMP, false));
    }

    static Stream<Pair> allPairs() {
        List<Pair> pairs = new ArrayList<>();
        for (List<Spelling> family :
                List.of(
                        List.of(Spelling.values()).subList(0, Spelling.BOOLEAN.ordinal()),
                        List.of(
                                Spelling.DATE,
                                Spelling.DOTTED_DATE,
                                Spelling.TIMESTAMP,
                                Spelling.ZONED))) {
            for (int first = 0; first < family.size(); first++) {
                for (int second = 0; second < first; second++) {
                    List<Spelling> two =
                            new ArrayList<>(List.of(family.get(first), family.get(second)));
                    Collections.shuffle(two, new Random(SEED + 31L * pairs.size()));
                    pairs.add(new Pair(two.get(0), two.get(1), false));
                }
            }
        }
        Stream.of(Spelling.values())
                .filter(spelling -> spelling != Spelling.ZONED)
                .forEach(spelling -> pairs.add(new Pair(spelling, spelling, true)));
        return pairs.stream().filter(pair -> quickPairs().noneMatch(pair::equals));
    }

    @ParameterizedTest
    @MethodSource("quickPairs")
    void agreeOnTheMainPairs(Pair pair) throws IOException, SQLException {
        check(pair);
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("allPairs")
    void agreeOnEveryPair(Pair pair) throws IOException, SQLException {
        check(pair);
    }

    private void check(Pair pair) throws IOException, SQLException {
        Random random = new Random(SEED + pair.toString().hashCode());
        Path left = write("l", pair.left(), pair.left().always, random);
        Path right =
                write("r", pair.right(), pair.remark() ? "unknown" : pair.right().always, random);
        List<String> expected = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement duck = connection.createStatement()) {
            String table =
                    "CREATE TABLE %s AS SELECT id::INT id, %s k FROM read_csv('%s', header = true, all_varchar = true)";
            duck.execute("SET TimeZone = 'UTC'");
            duck.execute(
                    table.formatted(
                            "l", pair.remark() ? "k" : pair.left().meaning(pair.right()), left));
            duck.execute(
                    table.formatted(
                            "r", pair.remark() ? "k" : pair.right().meaning(pair.left()), right));
            try (ResultSet rows =
                    duck.executeQuery(
                            "SELECT concat(a, ',', b, ',', c) FROM (" + JOINS + ") t (a, b, c)")) {
                while (rows.next()) {
                    expected.add(rows.getString(1));
                }
            }
        }
        List<String> matches = expected.stream().filter(row -> row.startsWith("inner,")).toList();

        assertThat(matches).as("the oracle's matches").isNotEmpty();
        assertThat(run(JOINS, left, right)).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(run("Q(i, j) :- l(i, k), r(j, k)", left, right).stream().map("inner,"::concat))
                .containsExactlyInAnyOrderElementsOf(matches);
    }

    private Path write(String name, Spelling spelling, String always, Random random)
            throws IOException {
        List<String> lines = new ArrayList<>(List.of("id,k", "1,"));
        while (lines.size() < 14) {
            lines.add(lines.size() + "," + spelling.value.apply(random.nextInt(VALUES), random));
        }
        lines.add("99," + always);
        return Files.write(folder.resolve(name + ".csv"), lines);
    }

    private static List<String> run(String query, Path left, Path right) {
        return Call.of(
                        "run",
                        query,
                        "-i",
                        "l=" + left,
                        "-i",
                        "r=" + right,
                        "-p",
                        2,
                        "--header",
                        "yes")
                .rows();
    }
}
