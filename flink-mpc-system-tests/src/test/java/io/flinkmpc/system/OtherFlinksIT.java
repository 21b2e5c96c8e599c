package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A quick look at the same job jar on the Flink releases that the other tests leave out. */
class OtherFlinksIT {
    private static final List<String> QUERIES =
            List.of(
                    "SELECT r.x, r.y, s.y AS z FROM G r, G s, G t WHERE r.y = s.x AND s.y = t.x AND t.y = r.x",
                    "SELECT r.x, COUNT(*) AS n, SUM(s.y) AS m FROM G r JOIN G s ON r.y = s.x GROUP BY r.x",
                    "SELECT x, y FROM G WHERE y IN (SELECT x FROM G WHERE MOD(y, 7) = 1)");

    @ParameterizedTest(name = "Flink {0}")
    @ValueSource(strings = {"1.19.3", "2.0.0", "2.1.1", "2.2.0"})
    void runsARuleAndThreeQueries(String version, @TempDir Path folder) throws Exception {
        Workload rule = Workload.line3(3000);
        List<String> run = rule.prepare(folder);
        StringBuilder script = new StringBuilder();
        for (int index = 0; index < QUERIES.size(); index++) {
            String table = "q" + index;
            script.append("CREATE TABLE " + table + Tpch.csvAt(folder.resolve(table)))
                    .append(" AS " + QUERIES.get(index) + ";\n");
        }

        try (Cluster cluster = new Cluster(version)) {
            assertThat(cluster.get("/overview").path("flink-version").asText()).isEqualTo(version);
            cluster.flink("run", Project.JOB_JAR, run, "-o", folder.resolve("rule")).succeed();
            cluster.flink("run", Project.JOB_JAR, "run", script, "--strict")
                    .with(run.subList(2, run.size()))
                    .succeed();

            List<String> jobs = cluster.get("/jobs").findValuesAsText("id");
            assertThat(jobs).hasSize(1 + QUERIES.size());
            for (String id : jobs) {
                assertThat(new Job(cluster, id).rounds()).isNotEmpty();
            }
        }

        rule.assertAnswer(folder.resolve("rule"));
        for (int index = 0; index < QUERIES.size(); index++) {
            new Oracle(rule.inputs())
                    .assertRows(QUERIES.get(index), folder.resolve("q" + index + "/part-*"), false);
        }
    }
}
