package io.flinkmpc.cli;

import io.flinkmpc.LoadReport;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.script.Interpreter;
import io.flinkmpc.cli.script.Listings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.QueryOperation;

/** Runs the jobs of a script, each after the one before it has ended. */
final class ScriptRun {
    private final Interpreter interpreter;
    private final Session session;
    private final StreamExecutionEnvironment environment;
    private final Terminal terminal;
    private final Callable<OutputTarget> destinations;
    private final List<LoadReport> reports = new ArrayList<>();

    private long jobMillis;

    /** Takes the function that gives each query its destination. */
    ScriptRun(
            Interpreter interpreter,
            Session session,
            StreamExecutionEnvironment environment,
            Terminal terminal,
            Callable<OutputTarget> destinations) {
        this.interpreter = interpreter;
        this.session = session;
        this.environment = environment;
        this.terminal = terminal;
        this.destinations = destinations;
    }

    ScriptRun run() {
        interpreter.run(this::take, terminal::print);
        return this;
    }

    /** The report of all joins that have run, with the time of all jobs. */
    LoadReport report(int workers) {
        if (reports.isEmpty()) {
            return RunCommand.withoutJoins(Collections.nCopies(workers, 0L), jobMillis);
        }
        return LoadReport.merge(reports).withJobMillis(jobMillis);
    }

    private void take(Operation operation, int line, boolean last) throws Exception {
        boolean leaveRunning = last && !session.cluster().isAttached();
        OutputTarget rows = OutputTarget.NOWHERE;
        JobClient job;
        if (operation instanceof QueryOperation query) {
            rows = destinations.call();
            rows.attach(interpreter.tables().results(query));
            String name =
                    environment
                            .getConfiguration()
                            .getOptional(PipelineOptions.NAME)
                            .orElse("flink-mpc run, line " + line);
            job = session.start(environment, name, rows, leaveRunning);
        } else {
            TableResult result = interpreter.tables().execute(operation);
            if (result.getJobClient().isEmpty()) {
                terminal.print(Listings.of(result));
                return;
            }
            job = result.getJobClient().get();
        }
        interpreter.leftToFlink().forEach(note -> terminal.note("Line " + line + ": " + note));
        if (!leaveRunning) {
            summarise(session.finish(job, rows, interpreter.listed()), line);
        }
    }

    private void summarise(JobExecutionResult job, int line) {
        jobMillis += job.getNetRuntime();
        interpreter.installation().awaitReport();
        Optional<LoadReport> report = interpreter.installation().report(job);
        report.ifPresent(reports::add);

        String load = report.map(found -> "\n" + Summary.details(found)).orElse("");
        double seconds = job.getNetRuntime() / 1000.0;
        terminal.note(String.format(Locale.ROOT, "Line %d: done in %.1f s%s", line, seconds, load));
    }
}
