package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.sessions.Answer;
import io.flinkmpc.benchmarks.sessions.EmptyFlinkJob;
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
import org.apache.flink.util.FileUtils;

/** Measures one process at a time and checks its answer. */
public record Runner(Checkout checkout, Store store, Tuning tuning) {
    /** For starting and for the trivial query. A process that takes longer has hung. */
    private static final Duration GRACE = Duration.ofMinutes(5);

    /** Runs a workload in a new process of an engine. */
    public Run run(Workload workload, Engine engine, long capMillis)
            throws IOException, SQLException, InterruptedException {
        Answer expected = store.expected(workload);
        Path log = log(workload.name(), engine.label());
        Path scratch = newScratch();
        try {
            Path request = scratch.resolve("request");
            Path response = scratch.resolve("response");
            SessionMain.write(
                    request,
                    new Request(
                            engine.kind(),
                            engine.algorithm().label(),
                            tuning.settings(engine.kind(), scratch),
                            store.tables(workload),
                            Workloads.TRIVIAL_SQL,
                            workload.sql(),
                            tuning.workers() > Tuning.THREADS,
                            capMillis));
            ProcessBuilder process = java(engine, scratch, SessionMain.class);
            process.command().addAll(List.of(request.toString(), response.toString()));
            ProcessCost cost = ProcessCost.measure(process, log, GRACE.plusMillis(capMillis));

            Response found =
                    cost.succeeded()
                            ? SessionMain.read(response, Response.class)
                            : new Response(0, null, null);
            Outcome outcome = outcome(cost, found, expected, log);
            return run(workload.name(), engine.label(), outcome, found, cost);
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
                            ? java(Engine.FLINK_1, scratch, EmptyFlinkJob.class)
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
            Response whole = new Response(cost.millis(), null, null);
            return run(Overhead.WORKLOAD, program.label(), outcome, whole, cost);
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    private static Outcome outcome(ProcessCost cost, Response found, Answer expected, Path log) {
        if (!cost.succeeded()) {
            System.err.println("see " + log);
            return Outcome.FAILED;
        }
        if (found.answer() == null) {
            return Outcome.CAPPED;
        }
        if (!expected.equals(found.answer())) {
            System.err.println("expected " + expected + " but got " + found.answer());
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
                outcome,
                found.jobMillis(),
                cost.millis(),
                cost.peakBytes(),
                Machine.describe(),
                tuning.overrides(),
                found.taskLoad());
    }

    private ProcessBuilder java(Engine engine, Path scratch, Class<?> main)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(tuning.javaOptions(engine.kind(), scratch));
        // For a profiler, such as -XX:StartFlightRecording.
        String extra = System.getenv().getOrDefault("ENGINE_JAVA_OPTS", "").strip();
        if (!extra.isEmpty()) {
            command.addAll(List.of(extra.split("\\s+")));
        }
        command.addAll(List.of("-cp", checkout.classPath(engine), main.getName()));
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        return builder;
    }

    private Path log(String workload, String engine) {
        return checkout.module("target/logs/" + workload + "." + engine + ".log");
    }

    private Path newScratch() throws IOException {
        return Files.createTempDirectory(
                Files.createDirectories(checkout.module("target/scratch")), "run");
    }
}
