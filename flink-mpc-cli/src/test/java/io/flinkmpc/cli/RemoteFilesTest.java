package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.cli.output.ObjectStore;
import io.flinkmpc.cli.output.ObjectStore.Fate;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Inputs and outputs on file systems that the command has to load. */
class RemoteFilesTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final String SERVICE =
            "META-INF/services/org.apache.flink.core.fs.FileSystemFactory";
    private static final String COPY = "Q(n) :- T(n)";

    /** The local files under a scheme, for those who have set its key. */
    private static final String FILE_SYSTEM =
            """
            import org.apache.flink.core.fs.*;
            public class %1$s extends org.apache.flink.core.fs.local.LocalFileSystem implements FileSystemFactory {
                private String key;
                public String getScheme() { return "%1$s"; }
                public java.net.URI getUri() { return java.net.URI.create("%1$s:///"); }
                public void configure(org.apache.flink.configuration.Configuration settings) {
                    key = settings.getString("%1$s.key", "");
                }
                public FileSystem create(java.net.URI uri) throws java.io.IOException {
                    if (!key.equals("open")) { throw new java.io.IOException("no key"); }
                    return this;
                }
            }
            """;

    @TempDir Path folder;

    @AfterEach
    void calm() {
        ObjectStore.set(ObjectStore.FAIR);
    }

    private Path write(String path, String text) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        return Files.writeString(folder.resolve(path), text);
    }

    private void jar(String path, String classPath, Map<String, byte[]> entries)
            throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, classPath);
        try (JarOutputStream jar =
                new JarOutputStream(Files.newOutputStream(write(path, "")), manifest)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                jar.putNextEntry(new JarEntry(entry.getKey()));
                jar.write(entry.getValue());
            }
        }
    }

    private void packFileSystem(String scheme, String path) throws IOException {
        Path source = write(scheme + ".java", FILE_SYSTEM.formatted(scheme));
        assertThat(
                        ToolProvider.getSystemJavaCompiler()
                                .run(
                                        null,
                                        null,
                                        null,
                                        "-proc:none",
                                        "-cp",
                                        CLASS_PATH,
                                        source.toString()))
                .isZero();
        byte[] compiled = Files.readAllBytes(folder.resolve(scheme + ".class"));
        jar(
                path,
                "",
                Map.of(
                        scheme + ".class",
                        compiled,
                        SERVICE,
                        scheme.getBytes(StandardCharsets.UTF_8)));
    }

    @Test
    void theLauncherLoadsPluginsAndHadoopsClassPathWithTheirSettings() throws Exception {
        Path launcher = write("home/bin/flink-mpc", Files.readString(Path.of("../bin/flink-mpc")));
        String everything =
                Arrays.stream(CLASS_PATH.split(File.pathSeparator))
                        .map(entry -> new File(entry).toURI().toString())
                        .collect(Collectors.joining(" "));
        jar("home/lib/flink-mpc-job.jar", everything, Map.of());
        packFileSystem("plug", "home/plugins/plug/plug.jar");
        packFileSystem("wide", "hadoop/wide.jar");
        write("conf/config.yaml", "plug.key: open\nwide.key: shut\n");
        write("in/a.csv", "n\n1\n");
        write("in/b.csv", "n\n2\n");
        write("in/c.txt", "n\n4\n");

        ProcessBuilder command =
                new ProcessBuilder(
                        "bash", launcher.toString(), "run", "Q(sum(n)) :- T(n)", "-Dwide.key=open");
        command.command()
                .addAll(
                        List.of(
                                "-i",
                                "T=plug://" + folder + "/in/*.csv",
                                "-o",
                                "wide://" + folder + "/out.csv"));
        command.environment().keySet().removeIf(name -> name.startsWith("FLINK_"));
        command.environment()
                .putAll(
                        Map.of(
                                "HADOOP_CLASSPATH",
                                folder + "/hadoop/*",
                                "FLINK_CONF_DIR",
                                folder + "/conf",
                                "FLINK_MPC_CLASS_DATA",
                                "off",
                                "JAVA_HOME",
                                System.getProperty("java.home"),
                                "JAVA_OPTS",
                                "-XX:TieredStopAtLevel=1"));
        Process process = command.redirectErrorStream(true).start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
        assertThat(folder.resolve("out.csv")).hasContent("sum_n\n3\n");
    }

    @ParameterizedTest
    @CsvSource({
        "s3://bucket/t, flink-s3-fs-hadoop",
        "hdfs:///t, HADOOP_CLASSPATH",
        "odd:///t, FLINK_PLUGINS_DIR"
    })
    void saysWhatAUriLacks(String uri, String advice) throws IOException {
        Call.of("explain", COPY, "-i", "T=" + uri).assertFailed(2, advice);
        Call.of("run", COPY, "-i", "T=" + write("t.csv", "1\n"), "-o", uri).assertFailed(2, advice);
    }

    @ParameterizedTest
    @CsvSource({"1, none, 0", "4, fixed-delay, 0", "1000, none, 1"})
    void replacesAnOutputOnAnObjectStoreOnlyWithAWholeOne(int faults, String restarts, int status)
            throws IOException {
        write("out/old.csv", "n\n7\n");
        write("out/_SUCCESS", "");
        write("in/a.csv", "n\n1\n");
        write("in/b.csv", "n\n2\n");
        AtomicInteger left = new AtomicInteger(faults);
        ObjectStore.set(
                request ->
                        request.matches("put .*/out/part-00001.*") && left.getAndDecrement() > 0
                                ? Fate.TORN
                                : Fate.SERVED);
        String store = "store://" + folder;
        Call call =
                Call.of(
                        "run",
                        COPY,
                        "-i",
                        "T=" + store + "/in",
                        "-o",
                        store + "/out",
                        "--overwrite",
                        "-p",
                        2,
                        "-Drestart-strategy.type=" + restarts,
                        "-Drestart-strategy.fixed-delay.delay=0 s");
        assertThat(left.get()).isLessThan(faults);
        assertThat(call.status()).as(call.err()).isEqualTo(status);
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in", "out");
        assertThat(folder.resolve("out/_SUCCESS")).exists();
        assertThat(Call.of("run", "Q(sum(n)) :- T(n)", "-i", "T=" + store + "/out").rows())
                .containsExactly(status == 0 ? "3" : "7");
    }
}
