package io.flinkmpc.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.testing.TestCluster;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A relation that is said to be small or unique, and is larger than the heap of its JVM. */
@Tag("slow")
class WrongStatisticsTest {
    private static final long ROWS = 1_500_000;
    private static final int TEXT = 200;

    @ParameterizedTest
    @CsvSource({"small, broadcast S", "unique, hash join"})
    void noTaskRunsOutOfMemory(String claim, String plan, @TempDir Path folder) throws Exception {
        List<String> command =
                new ArrayList<>(
                        List.of(
                                ProcessHandle.current().info().command().orElseThrow(),
                                "-Xmx200m"));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(argument -> argument.startsWith("--add-opens"))
                .forEach(command::add);
        command.addAll(
                List.of("-cp", System.getProperty("java.class.path"), getClass().getName(), claim));
        Path log = folder.resolve("log");
        Process job =
                new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(log.toFile())
                        .start();
        try {
            assertThat(job.waitFor(5, TimeUnit.MINUTES)).isTrue();
        } finally {
            job.destroyForcibly();
        }

        assertThat(Files.readString(log)).contains(plan, "rows=" + ROWS + " spilled=true");
    }

    /** Both sides have long texts. With "unique", all of S has one key, which R has once. */
    public static void main(String[] arguments) {
        try {
            boolean hot = arguments[0].equals("unique");
            StreamExecutionEnvironment environment = TestCluster.environment(2);
            TypeInformation<Row> type = Types.ROW(Types.LONG, Types.STRING);
            MpcJoin join =
                    MpcJoin.of("Q(x, y) :- R(k, x), S(k, y)")
                            .input(
                                    "R",
                                    TestCluster.generate(
                                            environment, type, ROWS, row -> Row.of(row, text(row))))
                            .input(
                                    "S",
                                    TestCluster.generate(
                                            environment,
                                            type,
                                            ROWS,
                                            row -> Row.of(hot ? 7 : row, text(row))))
                            .expectRows("R", ROWS)
                            .expectRows("S", hot ? ROWS : ROWS / 1000)
                            .uniqueKey("R", 0)
                            .uniqueKey("S", 0);
            MpcResult<Row> result = join.build();
            result.rows().sinkTo(new DiscardingSink<>());
            LoadReport report = result.report(environment.execute());
            System.out.println(report.reason());
            System.out.println("rows=" + report.out() + " spilled=" + (report.spilledBytes() > 0));
        } catch (Exception e) {
            e.printStackTrace();
        } finally {
            System.exit(0);
        }
    }

    private static String text(long row) {
        return "x".repeat(TEXT) + row;
    }
}
