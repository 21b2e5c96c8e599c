package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The main method runs inside the JobManager of a cluster that ends with the job. */
@ParameterizedClass(name = "Flink {0}")
@MethodSource(Project.FLINK_VERSIONS)
class ApplicationModeIT {
    @Parameter String version;
    @TempDir Path folder;

    private Command application() {
        return Cluster.application(version).with("--taskmanagers", 1);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.flinkmpc.system.Workload#kinds")
    void runsTheJobJar(Workload workload) throws Exception {
        Path output = folder.resolve("output");

        application().with(Project.JOB_JAR, workload.prepare(folder), "-o", output).succeed();

        workload.assertAnswer(output);
    }

    @Test
    void runsAnExampleAndReportsItsLoadWhenAttached() throws Exception {
        Example example = Example.all().get(0);

        String printed =
                application()
                        .with("-Dexecution.attached=true", example.arguments(folder))
                        .succeed();

        assertThat(printed).contains("IN = 3,000", "peak load");
        example.assertAnswer(folder);
    }

    @Test
    void failsWithTheCauseOfAWrongCall() throws Exception {
        Command.Outcome outcome =
                application()
                        .with(Project.JOB_JAR, "run", "Q(a) :- G(a, b)", "--discard")
                        .with("-i", "G=" + folder.resolve("absent.csv"))
                        .run();

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err()).contains("absent.csv");
    }
}
