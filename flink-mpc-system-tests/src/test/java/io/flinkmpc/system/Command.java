package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A program to run as its own process. */
final class Command {
    /** Only ends a process that hangs: no test measures time. */
    static final Duration PATIENCE = Duration.ofMinutes(Long.getLong("patience.minutes", 5));

    private final ProcessBuilder builder = new ProcessBuilder();

    private Command() {
        // Whatever else an S3 client is told, it must not ask a cloud's metadata service.
        environment("AWS_EC2_METADATA_DISABLED", true).environment("AWS_REGION", "us-east-1");
    }

    /** A list among the arguments stands for its elements. */
    static Command of(Object... arguments) {
        return new Command().with(arguments);
    }

    Command with(Object... arguments) {
        for (Object argument : arguments) {
            if (argument instanceof List<?> list) {
                with(list.toArray());
            } else {
                builder.command().add(argument.toString());
            }
        }
        return this;
    }

    Command environment(String name, Object value) {
        builder.environment().put(name, value.toString());
        return this;
    }

    Command in(Path folder) {
        builder.directory(folder.toFile());
        return this;
    }

    Running start() throws IOException {
        Path out = Files.createTempFile("command", ".out");
        Path err = Files.createTempFile("command", ".err");
        Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
        process.getOutputStream().close();
        return new Running(String.join(" ", builder.command()), process, out, err);
    }

    Outcome run() throws Exception {
        try (Running running = start()) {
            return running.finish();
        }
    }

    /** Runs a command that must succeed, and returns its standard output. */
    String succeed() throws Exception {
        return run().successfulOutput();
    }

    /** A started process; closing it ends it. */
    record Running(String line, Process process, Path out, Path err) implements AutoCloseable {
        /** Waits until the process has printed something, and fails if it ends without. */
        MatchResult await(Pattern pattern) throws IOException {
            Cluster.await(
                    () -> !process.isAlive() || pattern.matcher(printed()).find(), done -> done);
            String printed = printed();
            return pattern.matcher(printed)
                    .results()
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(line + " ended:\n" + printed));
        }

        String printed() throws IOException {
            return Files.readString(out) + Files.readString(err);
        }

        Outcome finish() throws Exception {
            if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                throw new AssertionError(line + " hangs:\n" + Files.readString(err));
            }
            return new Outcome(
                    line, process.exitValue(), Files.readString(out), Files.readString(err));
        }

        @Override
        public void close() throws IOException {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    record Outcome(String line, int status, String out, String err) {
        String successfulOutput() {
            assertThat(status).as("exit status of %s%n%s%s", line, out, err).isZero();
            return out;
        }
    }
}
