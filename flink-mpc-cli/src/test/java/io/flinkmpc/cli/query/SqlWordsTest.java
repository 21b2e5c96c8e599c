package io.flinkmpc.cli.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SqlWordsTest {
    private static String needed(String sql) {
        return new SqlWords(sql).demand("t").needed(List.of("a", "B", "c d")).toString();
    }

    @Test
    void tellsSqlFromRules() {
        assertThat(SqlWords.isSql("-- top\n/* note */ (select 1)")).isTrue();
        assertThat(SqlWords.isSql("WITH x AS (SELECT '):-') SELECT * FROM x")).isTrue();
        assertThat(SqlWords.isSql("Select(a) :- R(a)")).isFalse();
        assertThat(SqlWords.isSql("Selection(a) :- R(a)")).isFalse();
    }

    @Test
    void needsOnlyTheColumnsThatAreNamed() {
        assertThat(needed("SELECT b, COUNT(*), 'a' FROM t -- a")).isEqualTo("{1}");
        assertThat(needed("SELECT `c d` * 2 FROM t JOIN u USING (A)")).isEqualTo("{0, 2}");
    }

    @Test
    void needsEveryColumnWhereSomeGoUnnamed() {
        assertThat(
                        List.of(
                                "SELECT * FROM t",
                                "SELECT 1, x.* FROM t x",
                                "SELECT 1 FROM t NATURAL JOIN u",
                                "SELECT p FROM t AS x(p, q, r)"))
                .allSatisfy(sql -> assertThat(needed(sql)).isEqualTo("{0, 1, 2}"));
    }

    @Test
    void takesAColumnForAKeyUnlessItIsOnlyComputedWith() {
        BiPredicate<Integer, String> keys =
                new SqlWords(
                                "SELECT g, SUM(t.a), AVG(b * t.c), SUM(k) FROM t JOIN u ON t.k = u.j GROUP BY g")
                        .demand("t")
                        .keys();

        assertThat(Stream.of("a", "b", "c", "G", "j", "k").filter(name -> keys.test(0, name)))
                .containsExactly("G", "j", "k");
    }
}
