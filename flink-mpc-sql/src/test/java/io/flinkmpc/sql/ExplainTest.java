package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An explanation speaks of a query in the query's own words. */
class ExplainTest extends ClusterTest {
    private static final String PATHS = " FROM g p JOIN g q ON p.dst = q.src";

    private final StreamTableEnvironment tables = newTables();

    @BeforeEach
    void createGraph(@TempDir Path folder) throws IOException {
        createCsvTable(
                tables,
                "g",
                "src INT, dst INT",
                Files.write(folder.resolve("g.csv"), List.of("1,2")));
    }

    @Test
    void aliasesTellTheColumnsOfASelfJoinApart() {
        assertThat(explain("SELECT MAX(MOD(p.dst + q.dst, 7))" + PATHS + " WHERE p.src < q.dst"))
                .contains(
                        "g(p.src, p.dst), g(p.dst, q.dst), p.src < q.dst",
                        "MOD(p.dst + q.dst, 7) spans tables");
        assertThat(
                        explain(
                                "SELECT p.src * q.dst"
                                        + PATHS
                                        + " WHERE q.dst IN (SELECT src FROM g r)"))
                .contains("computes p.src * q.dst");
    }

    @Test
    void theOrderAndTheLimitAreShown() {
        assertThat(
                        explain(
                                "SELECT p.src"
                                        + PATHS
                                        + " ORDER BY p.src + q.dst DESC, p.src NULLS LAST LIMIT 5 OFFSET 2"))
                .contains(
                        "The result:\n  ORDER BY p.src + q.dst DESC, p.src NULLS LAST\n  LIMIT 5\n  OFFSET 2\n");
        assertThat(
                        explain(
                                "SELECT p.src AS start_, COUNT(*)"
                                        + PATHS
                                        + " GROUP BY p.src ORDER BY COUNT(*), start_"))
                .contains("ORDER BY COUNT(*), start_\n");
    }

    @Test
    void aScalarSubqueryIsNotCalledAnOuterJoin() {
        assertThat(
                        explain(
                                "SELECT p.src, (SELECT MAX(dst) FROM g r WHERE r.src = p.dst) FROM g p WHERE dst > (SELECT MIN(src) FROM g)"))
                .contains("Join 1")
                .doesNotContain("outer join", "left join", "left to Flink");
    }

    private String explain(String sql) {
        return MpcSql.on(tables).plan(sql).explain();
    }
}
