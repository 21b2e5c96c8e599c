package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The answers of the command's SQL, over inputs whose types it inferred. */
class TypedSqlTest {
    private static final Map<String, String> FILES =
            Map.of(
                    "p", "pid,name,city\n1,ann,north\n2,bo,south\n3,cy,north\n4,,north\n",
                    "o",
                            "user,date,value,Unit Price\n1,2024-01-31,3,2.50\n1,2024-05-01,4,1.25\n2,2024-02-02,5,4.00\n",
                    "big", "v\n9000000000000000000\n9000000000000000002\n",
                    "e", "id,amount,note,due\n",
                    "n", "code,day\n1.1,31.01.2024\n1.10,01.02.2024\n2,02.02.2024\n",
                    "x", "code,day\n1.1,31.01.2024\n2,unknown\n2.1.3,unknown\n",
                    "t", "day,id\n2024-01-31 00:00:00,1\n2024-02-01 08:00:00,2\n",
                    "y", "id,seen\n1,2024-03-01T12:00:00Z\n2,2024-03-01T15:30:00Z\n",
                    "z", "id,seen\n8,2024-03-01T13:00:00+01:00\n9,2024-03-01T15:30:00Z\n");

    @TempDir static Path folder;

    @BeforeAll
    static void writeFiles() throws IOException {
        for (Map.Entry<String, String> file : FILES.entrySet()) {
            Files.writeString(folder.resolve(file.getKey()), file.getValue());
        }
    }

    private static Call call(String query, String... options) {
        List<String> words = new ArrayList<>(List.of("run", query, "-p", "2"));
        FILES.keySet()
                .forEach(name -> words.addAll(List.of("-i", name + "=" + folder.resolve(name))));
        words.addAll(List.of(options));
        return Call.of(words.toArray());
    }

    private static void assertRows(String query, String... rows) {
        assertThat(call(query).rows()).containsExactlyInAnyOrder(rows);
    }

    @Test
    void theMeanOfInferredIntegersIsTheTrueOne() {
        assertRows(
                """
                WITH sizes AS (SELECT COUNT(*) n FROM o GROUP BY user)
                SELECT AVG(value), AVG(DISTINCT pid), AVG(pid * value) FILTER (WHERE pid = 1),
                  (SELECT AVG(n) FROM sizes), (SELECT AVG(v) FROM big), (SELECT AVG(k) FROM (VALUES 1, 2) w (k))
                FROM p JOIN o ON pid = user""",
                "4.0,1.5,3.5,1.5,9.0E18,1");
        assertRows("SELECT AVG(value) OVER (PARTITION BY user) FROM o", "3.5", "3.5", "5.0");
    }

    @Test
    void semiAndAntiJoinsKeepTheRowsOfOneSide() {
        assertRows(
                """
                SELECT 'anti', pid FROM p ANTI JOIN o ON user = pid
                UNION ALL SELECT 'semi', pid FROM p SEMI JOIN o ON user = pid
                UNION ALL SELECT 'right', pid FROM o RIGHT SEMI JOIN p ON user = pid AND value > 4
                UNION ALL SELECT 'using', id FROM y LEFT ANTI JOIN (SELECT user + 1 AS id FROM o) USING (id)
                UNION ALL SELECT 'later', value FROM p JOIN o ON user = pid ANTI JOIN t ON t.id + 2 = value""",
                "anti,3",
                "anti,4",
                "semi,1",
                "semi,2",
                "right,2",
                "using,1",
                "later,5");
    }

    @Test
    void aColumnWithNoValuesTakesTheTypeThatItsUseNeeds() {
        assertRows(
                """
                SELECT COUNT(*), SUM(amount), COALESCE(AVG(amount * 2), 0), MAX(UPPER(note)), MAX(YEAR(due))
                FROM p LEFT JOIN e ON pid = id AND amount = 3""",
                "4,,0.0,,");
    }

    @Test
    void aKeyThatMeetsTextIsStillANumberElsewhere() {
        assertRows(
                "SELECT n.code + 1, n.day, (SELECT COUNT(*) FROM x WHERE x.day = n.day) FROM n JOIN x ON n.code = x.code",
                "2.10,2024-01-31,1",
                "3.00,2024-02-02,0");
    }

    @Test
    void aColumnOfUsingHasOneType() {
        assertRows(
                "SELECT code FROM n FULL JOIN x USING (code) WHERE code <> '2'",
                "1.1",
                "1.10",
                "2.1.3");
        assertRows(
                "SELECT day, id FROM n NATURAL JOIN t WHERE t.day < DATE '2024-02-01'",
                "2024-01-31 00:00:00,1");
    }

    @Test
    void timestampsWithZonesStayText() {
        String sql =
                "SELECT z.seen, SUBSTRING(y.seen, 12, 2) FROM y JOIN z ON y.seen = z.seen WHERE y.seen LIKE '%Z'";

        assertRows(sql, "2024-03-01T13:00:00+01:00,12", "2024-03-01T15:30:00Z,15");
        assertRows(
                "SELECT seen, q.id FROM y JOIN (SELECT id, day + INTERVAL 732 HOUR AS seen FROM t) q USING (seen)",
                "2024-03-01T12:00:00Z,1");
        assertRows(
                "Q(s, i) :- z(_, s), y(i, s)",
                "2024-03-01T13:00:00+01:00,1",
                "2024-03-01T15:30:00Z,2");
        assertThat(call(sql, "--types", "y=seen:text").rows())
                .containsExactly("2024-03-01T15:30:00Z,15");
    }

    @Test
    void tuplesWithANullAreNotCounted() {
        assertRows(
                """
                SELECT COUNT(DISTINCT name, city), COUNT(DISTINCT city) FROM p
                UNION ALL SELECT COUNT(DISTINCT name, city), COUNT(*) FROM p JOIN o ON user = pid""",
                "3,2",
                "2,3");
    }

    @Test
    void functionsOfOtherEnginesGiveTheirAnswers() {
        assertRows(
                """
                SELECT length(name), strpos(name, 'n'), starts_with(name, 'an'), ends_with(name, 'an'),
                  contains(name, 'nn'), name ILIKE 'A%', regexp_matches(name, '^.n'), nvl2(name, 1, 2),
                  pow(value, 2), trunc("Unit Price"), date_trunc('quarter', date), date_part('month', date),
                  day(date), date_add(date, 31), datediff(date, DATE '2024-04-29'), date - INTERVAL '2 weeks',
                  ROUND(value::numeric / 3, 2), pid <=> 1
                FROM p JOIN o ON user = pid WHERE value = '4'""",
                "3,2,true,false,true,true,true,1,16.0,1,2024-04-01 00:00:00,5,1,2024-06-01,2,2024-04-17,1.33,true");
        assertRows(
                """
                SELECT count_if(pid > 1), bool_and(pid > 1), bool_or(pid > 3), mean(pid),
                  string_agg(DISTINCT city), any_value(city) FROM p WHERE pid != 2 AND pid != 3""",
                "1,false,true,2.5,north,north");
    }

    @Test
    void aLongListOfOrsRuns() {
        assertRows("SELECT user FROM o WHERE " + ors("value = %d", 5, 3000), "2");
    }

    @Test
    @Tag("slow")
    void longListsOfOtherConditionsRun() {
        assertRows(
                "SELECT city FROM p WHERE "
                        + ors("name LIKE '%%%d_'", 0, 700)
                        + " OR name LIKE 'b%'",
                "south");
        assertRows(
                "SELECT name FROM p JOIN o ON user = pid WHERE "
                        + ors("(value = %d AND city = 'north')", 4, 1500),
                "ann");
    }

    private static String ors(String condition, int from, int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> condition.formatted(from + 2 * n))
                .collect(Collectors.joining(" OR "));
    }

    @Test
    void aQueryPastTheLimitsIsRefused() {
        assertRows(
                "SELECT " + "(".repeat(1000) + "pid" + ")".repeat(1000) + " FROM p WHERE pid = 1",
                "1");
        call("SELECT " + "(".repeat(5000) + "pid" + ")".repeat(5000) + " FROM p")
                .assertFailed(2, "nested too deeply", "1000 levels");
        call("SELECT pid" + " + 1".repeat(1001) + " FROM p").assertFailed(2, "nested too deeply");
        call("SELECT pid FROM p WHERE " + ors("pid = %d", 0, 10_002))
                .assertFailed(2, "10000 ANDs and ORs");
    }
}
