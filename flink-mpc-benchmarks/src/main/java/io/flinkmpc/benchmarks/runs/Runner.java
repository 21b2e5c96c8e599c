package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.sessions.Answer;
import io.flinkmpc.benchmarks.sessions.Comparison;
import io.flinkmpc.benchmarks.sessions.EmptyFlinkJob;
import io.flinkmpc.benchmarks.sessions.OnOffMain;
import io.flinkmpc.benchmarks.sessions.Request;
import io.flinkmpc.benchmarks.sessions.Response;
import io.flinkmpc.benchmarks.sessions.SessionMain;
import io.flinkmpc.benchmarks.workloads.Store;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.util.FileUtils;

/** Measures one process at a time and checks its answers. */
public record Runner(Checkout checkout, Store store, Tuning tuning) {
    /** For starting and for the trivial query. A process that takes longer has hung. */
    private static final Duration GRACE = Duration.ofMinutes(5);

    private static final ProcessCost SHARED = new ProcessCost(true, 0, 0);

    /** A workload and the limit on its job time. */
    public record Trial(Workload workload, long capMillis) {}

    /**
     * Runs workloads one after another in a new process of an engine. A query that fails or passes
     * its cap ends the process.
     *
     * @return the runs of the first trials, up to the one that ended the process
     */
    public List<Run> run(List<Trial> trials, Engine engine)
            throws IOException, SQLException, InterruptedException {
        List<Request.Query> queries = new ArrayList<>();
        List<Answer> expected = new ArrayList<>();
        for (Trial trial : trials) {
            queries.add(query(trial));
            expected.add(store.expected(trial.workload));
        }
        Path log = log(trials.get(0).workload.name(), engine.label());
        Path scratch = newScratch();
        try {
            ProcessCost cost = measure(queries, engine, scratch, log);
            List<Run> runs = new ArrayList<>();
            for (int index = 0; index < trials.size(); index++) {
                String name = trials.get(index).workload.name();
                Path file = SessionMain.response(scratch, index);
                Response found = new Response(0, null, false, null);
                Outcome outcome = Outcome.FAILED;
                if (Files.exists(file)) {
                    found = SessionMain.read(file, Response.class);
                    outcome = outcome(name, found.answer(), expected.get(index));
                } else {
                    System.err.println("see " + log);
                }
                runs.add(run(name, engine.label(), outcome, found, cost));
                if (found.answer() == null) {
                    break;
                }
            }
            return runs;
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    /**
     * Runs queries over Parquet in one process, with flink-mpc on and off.
     *
     * @return the comparisons up to the first query that failed
     */
    public List<Comparison> compare(
            List<Request.Query> queries, boolean onFlink2, boolean analyzed, int runsOfALoss)
            throws IOException, SQLException, InterruptedException {
        Path log = log("on-off", Engine.MPC.label());
        Path scratch = newScratch();
        try {
            request(queries, Engine.MPC, scratch);
            Distribution flink = onFlink2 ? Distribution.FLINK_2 : Distribution.FLINK_1;
            ProcessBuilder process =
                    java(
                            Request.Kind.MPC,
                            checkout.classPath(Request.Kind.MPC, flink, true),
                            scratch,
                            OnOffMain.class);
            process.command().addAll(List.of("" + scratch, "" + analyzed, "" + runsOfALoss));
            long caps = queries.stream().mapToLong(Request.Query::capMillis).sum();
            if (!ProcessCost.measure(process, log, GRACE.plusMillis(2L * runsOfALoss * caps))
                    .succeeded()) {
                System.err.println("see " + log);
            }
            List<Comparison> found = new ArrayList<>();
            while (Files.exists(SessionMain.response(scratch, found.size()))) {
                found.add(
                        SessionMain.read(
                                SessionMain.response(scratch, found.size()), Comparison.class));
            }
            return found;
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    /** Runs one of the programs that the overhead row compares. */
    public Run run(Overhead program) throws IOException, InterruptedException {
        Path log = log(Overhead.WORKLOAD, program.label());
        Path scratch = newScratch();
        try {
            ProcessBuilder process =
                    program == Overhead.EMPTY_JOB
                            ? java(
                                    Request.Kind.FLINK,
                                    checkout.classPath(Engine.FLINK_1, false),
                                    scratch,
                                    EmptyFlinkJob.class)
                            : program.command(checkout, scratch);
            ProcessCost cost = ProcessCost.measure(process, log, GRACE);
            Outcome outcome = Outcome.FAILED;
            if (cost.succeeded()) {
                outcome =
                        program.isRight(Files.readAllLines(log)) ? Outcome.FINISHED : Outcome.WRONG;
            }
            if (outcome != Outcome.FINISHED) {
                System.err.println("see " + log);
            }
            Response whole = new Response(cost.millis(), null, false, null);
            return run(Overhead.WORKLOAD, program.label(), outcome, whole, cost);
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    private Request.Query query(Trial trial) throws IOException, SQLException {
        Workload workload = trial.workload;
        return new Request.Query(
                workload.name(),
                store.tables(workload.dataset(), tuning.setup().files()),
                workload.sql(),
                workload.quotientColumns(),
                trial.capMillis);
    }

    private void request(List<Request.Query> queries, Engine engine, Path scratch)
            throws IOException, SQLException {
        SessionMain.write(
                SessionMain.request(scratch),
                new Request(
                        engine.kind(),
                        engine.algorithm().label(),
                        tuning.settings(engine.kind(), scratch),
                        store.trivialTable(),
                        Workloads.TRIVIAL_SQL,
                        queries,
                        tuning.countRecords()));
    }

    private ProcessCost measure(List<Request.Query> queries, Engine engine, Path scratch, Path log)
            throws IOException, SQLException, InterruptedException {
        request(queries, engine, scratch);
        boolean parquet =
                queries.stream()
                        .flatMap(query -> query.tables().stream())
                        .anyMatch(table -> table.parquet());
        ProcessBuilder process =
                java(
                        engine.kind(),
                        checkout.classPath(engine, parquet),
                        scratch,
                        SessionMain.class);
        process.command().add(scratch.toString());
        long caps = queries.stream().mapToLong(Request.Query::capMillis).sum();
        ProcessCost cost = ProcessCost.measure(process, log, GRACE.plusMillis(caps));
        return tuning.setup().sharedProcess() ? SHARED : cost;
    }

    private static Outcome outcome(String workload, @Nullable Answer found, Answer expected) {
        if (found == null) {
            return Outcome.CAPPED;
        }
        if (!expected.matches(found)) {
            System.err.println(workload + ": expected " + expected + " but got " + found);
            return Outcome.WRONG;
        }
        return Outcome.FINISHED;
    }

    private Run run(
            String workload, String engine, Outcome outcome, Response found, ProcessCost cost)
            throws IOException {
        return new Run(
                workload,
                engine,
                tuning.setup(),
                outcome,
                found.jobMillis(),
                cost.millis(),
                cost.peakBytes(),
                found.leftToFlink(),
                Machine.describe(),
                tuning.overrides(),
                found.taskLoad());
    }

    private ProcessBuilder java(Request.Kind kind, String classPath, Path scratch, Class<?> main) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(tuning.javaOptions(kind, scratch));
        // For a profiler, such as -XX:StartFlightRecording.
        String extra = System.getenv().getOrDefault("ENGINE_JAVA_OPTS", "").strip();
        if (!extra.isEmpty()) {
            command.addAll(List.of(extra.split("\\s+")));
        }
        command.addAll(List.of("-cp", classPath, main.getName()));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        return builder;
    }

    private Path log(String workload, String engine) {
        return checkout.module(
                "target/logs/%s.%s.p%d.log".formatted(workload, engine, tuning.setup().workers()));
    }

    private Path newScratch() throws IOException {
        return Files.createTempDirectory(
                Files.createDirectories(checkout.module("target/scratch")), "run");
    }
}
