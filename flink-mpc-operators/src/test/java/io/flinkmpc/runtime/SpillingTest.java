package io.flinkmpc.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcOptions;
import io.flinkmpc.MpcResult;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.TestCluster;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs that pass their managed memory, and what is left of them however they end. */
@Timeout(120)
class SpillingTest {
    private static final Path OPEN_FILES = Path.of("/proc/self/fd");
    private static final int ROWS = 60_000;

    private final StreamExecutionEnvironment environment = TestCluster.environment(1, smallHeap());

    /** Twelve megabytes, all under one key. */
    private final DataStream<Row> wide =
            TestCluster.generate(
                    environment,
                    Types.ROW(Types.LONG, Types.STRING),
                    ROWS,
                    index -> Row.of(1L, text(index)));

    @AfterEach
    void noSpillFileIsLeft() throws Exception {
        for (JobStatusMessage job : TestCluster.CLUSTER.listJobs().get()) {
            if (!job.getJobState().isTerminalState()) {
                // A failed assertion must not leave an endless job in the shared cluster.
                TestCluster.CLUSTER.cancelJob(job.getJobId());
            }
        }
        assertThat(openSpillFiles()).isEmpty();
        assertThat(spillFolder()).isEmptyDirectory();
    }

    @Test
    void oneKeyLargerThanMemory() throws Exception {
        MpcResult<Row> result = withOneKey();
        Collected collected = Collected.from(result);

        assertThat(result.report(environment.execute()).spilledBytes()).isGreaterThan(4 << 20);
        assertThat(
                        collected.rows().stream()
                                .map(row -> row.<String>getFieldAs(0))
                                .sorted()
                                .toList())
                .isEqualTo(
                        LongStream.range(0, ROWS).mapToObj(SpillingTest::text).sorted().toList());
    }

    /** The key's rows are taken in chunks on both sides, and only the last 3 values match. */
    @ParameterizedTest
    @ValueSource(strings = {"OPTIONAL", "FULL"})
    void anUnmatchedRowOfAKeyLargerThanMemoryComesOutOnce(String role) throws Exception {
        DataStream<Row> left =
                TestCluster.generate(
                        environment,
                        Types.ROW(Types.LONG, Types.LONG, Types.STRING),
                        ROWS,
                        index -> Row.of(1L, index, text(index)));
        DataStream<Row> right =
                left.map(
                        row -> Row.of(1L, row.<Long>getFieldAs(1) + ROWS - 3, row.getField(2)),
                        left.getType());
        MpcResult<Row> result =
                MpcJoin.of("Q(x, s, y, t) :- L(k, x, s), " + role + " { R(k, y, t), y <= x }")
                        .input("L", left)
                        .input("R", right)
                        .build();
        Collected collected = Collected.from(result);

        assertThat(result.report(environment.execute()).spilledBytes()).isGreaterThan(4 << 20);
        assertThat(
                        collected.rows().stream()
                                .filter(row -> row.getField(2) == null)
                                .map(row -> row.<Long>getFieldAs(0))
                                .sorted()
                                .toList())
                .isEqualTo(LongStream.range(0, ROWS - 3).boxed().toList());
        assertThat(collected.rows()).hasSize(6 + (ROWS - 3) * (role.equals("FULL") ? 2 : 1));
    }

    @Test
    void aFailureAfterSpilling() {
        withOneKey().rows().filter(row -> Integer.parseInt("no number") > 0);

        assertThatThrownBy(environment::execute)
                .rootCause()
                .isInstanceOf(NumberFormatException.class);
    }

    @Test
    void cancellationInsideAHugeOutput() throws Exception {
        MpcJoin.of("Q(x, y, z) :- R(k, x), R(k, y), R(k, z)")
                .input("R", wide)
                .build()
                .rows()
                .sinkTo(new DiscardingSink<>());
        JobClient job = environment.executeAsync();
        awaitPositive(job.getJobID(), "mpc.emitted");

        assertThat(gauge(job.getJobID(), "mpc.load")).isGreaterThanOrEqualTo(3 * ROWS);
        assertThat(gauge(job.getJobID(), "mpc.loadBytes")).isGreaterThan(200L * ROWS);
        assertThat(gauge(job.getJobID(), "mpc.spilledBytes")).isPositive();
        List<String> whileRunning = openSpillFiles();
        cancel(job);
        assumeTrue(Files.isDirectory(OPEN_FILES), "This system does not list its open files");
        assertThat(whileRunning)
                .singleElement()
                .asString()
                .startsWith(spillFolder().toRealPath().toString());
    }

    @Test
    void cancellationInsideAHugeJoinThatEmitsNothing() throws Exception {
        StreamExecutionEnvironment own = TestCluster.environment(1);
        // An odd cycle in a bipartite graph has hundreds of billions of near misses and no result.
        DataStream<Row> edges =
                TestCluster.generate(
                        own,
                        TestCluster.longs("source", "target"),
                        20_000,
                        index -> Row.of(index / 100, 2 * (index % 100) + 1 - index / 100 % 2));
        MpcJoin.of("Q(a) :- G(a, b), G(b, c), G(c, d), G(d, e), G(e, f), G(f, g), G(g, a)")
                .input("G", edges)
                .build();
        JobClient job = own.executeAsync();
        awaitPositive(job.getJobID(), "mpc.load");
        Thread.sleep(500);

        cancel(job);
    }

    @Test
    void aSpillFolderThatIsGoneIsNamed() throws Exception {
        Path folder = spillFolder();
        withOneKey();
        Files.delete(folder);
        try {
            assertThatThrownBy(environment::execute)
                    .hasStackTraceContaining("Cannot write to the spill folder " + folder)
                    .hasStackTraceContaining("io.tmp.dirs");
        } finally {
            Files.createDirectory(folder);
        }
    }

    @Test
    void pagesReadBackFromMemoryAndFromDisk(@TempDir File folder) throws IOException {
        Random random = new Random(1);
        List<byte[]> pages = new ArrayList<>();
        List<Long> addresses = new ArrayList<>();
        TaskContext task = new TaskContext(0, false, () -> false);
        try (SpillingWorkspace space =
                new SpillingWorkspace(task, SegmentPool.onHeap(1 << 20), new File[] {folder}, 1)) {
            for (int page = 0; page < 100; page++) {
                pages.add(new byte[random.nextInt(1 << random.nextInt(20))]);
                random.nextBytes(pages.get(page));
                addresses.add(space.put(pages.get(page)));
            }

            assertThat(space.spilledBytes()).isPositive();
            for (int page = 0; page < pages.size(); page++) {
                assertThat(space.get(addresses.get(page), pages.get(page).length))
                        .isEqualTo(pages.get(page));
            }
        }
        assertThat(folder).isEmptyDirectory();
    }

    private MpcResult<Row> withOneKey() {
        return MpcJoin.of("Q(x) :- R(k, x), S(k)")
                .input("R", wide)
                .input("S", environment.fromSequence(0, 2))
                .build();
    }

    private static void cancel(JobClient job) throws Exception {
        job.cancel().get();
        TestCluster.CLUSTER.requestJobResult(job.getJobID()).get(20, TimeUnit.SECONDS);
        assertThat(job.getJobStatus().get()).isEqualTo(JobStatus.CANCELED);
    }

    private static void awaitPositive(JobID job, String metric) throws InterruptedException {
        while (gauge(job, metric) == 0) {
            Thread.sleep(20);
        }
    }

    /** The largest value that a metric has in the tasks that are running. */
    private static long gauge(JobID job, String metric) {
        return TestCluster.METRICS.findMetrics(job, metric + "$").values().stream()
                .mapToLong(gauge -> (Long) ((Gauge<?>) gauge).getValue())
                .max()
                .orElse(0);
    }

    private static Path spillFolder() {
        return TestCluster.TEMPORARY
                .toFile()
                .listFiles((folder, name) -> name.startsWith("flink-io-"))[0]
                .toPath();
    }

    /** A spill file has no name in its folder, so it shows only among the open files. */
    private static List<String> openSpillFiles() throws IOException {
        List<String> open = new ArrayList<>();
        for (File link : Objects.requireNonNullElse(OPEN_FILES.toFile().listFiles(), new File[0])) {
            try {
                open.add(Files.readSymbolicLink(link.toPath()).toString());
            } catch (NoSuchFileException closedMeanwhile) {
                continue;
            }
        }
        return open.stream().filter(name -> name.contains(".spill")).toList();
    }

    private static String text(long index) {
        return index + "x".repeat(200);
    }

    private static Configuration smallHeap() {
        return new Configuration().set(MpcOptions.HEAP_BUDGET, MemorySize.ofMebiBytes(1));
    }
}
