package io.flinkmpc.system;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A script in which Flink's Parquet format reads and writes, while the command's own reads too. */
record ParquetScript(Path folder) {
    private static final Oracle ORACLE = new Oracle(Workload.line3(1000).inputs());
    private static final String PATHS = "SELECT a.x, b.y FROM %s a JOIN G b ON a.y = b.x";

    /** Writes the script and its input, and returns the command's arguments. */
    List<String> prepare() throws Exception {
        Path edges = folder.resolve("edges.parquet");
        ORACLE.export("G", edges);
        String script =
                """
                CREATE TABLE edges (x INT, y INT)
                WITH ('connector' = 'filesystem', 'format' = 'parquet', 'path' = '%s');
                CREATE TABLE paths (x BIGINT, y BIGINT)
                WITH ('connector' = 'filesystem', 'format' = 'parquet', 'path' = '%s');
                INSERT INTO paths %s;
                """
                        .formatted(edges, folder.resolve("paths"), PATHS.formatted("edges"));
        Path file = Files.writeString(folder.resolve("job.sql"), script);
        return List.of("run", "@" + file, "-i", "G=" + edges, "--strict");
    }

    void assertAnswer() throws Exception {
        ORACLE.assertSameRows(
                PATHS.formatted("G"),
                "FROM read_parquet('%s')".formatted(folder.resolve("paths/part-*")));
    }
}
