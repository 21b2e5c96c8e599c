package io.flinkmpc.loader;

import io.flinkmpc.sql.dropin.Installation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.annotation.Nullable;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.table.api.TableConfig;

/** Sends our classes along with the jobs that need them, so the cluster can stay as it is. */
record Shipper(TableConfig config) implements Installation.Observer {
    private static @Nullable Path unpacked;

    @Override
    public void rewritten() {
        Set<String> jars =
                new LinkedHashSet<>(config.getOptional(PipelineOptions.JARS).orElse(List.of()));
        jars.add(jar().toFile().toURI().toString());
        config.set(PipelineOptions.JARS, List.copyOf(jars));
    }

    /** A gateway may outlive its temporary files, so a missing one is made again. */
    private static synchronized Path jar() {
        if (unpacked == null || !Files.exists(unpacked)) {
            try (InputStream bytes = Shipper.class.getResourceAsStream("/" + Swap.FOR_JOBS)) {
                Path file = Files.createTempFile("flink-mpc-", ".jar");
                file.toFile().deleteOnExit();
                Files.copy(
                        Objects.requireNonNull(bytes), file, StandardCopyOption.REPLACE_EXISTING);
                unpacked = file;
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot unpack flink-mpc's jar for the job", e);
            }
        }
        return unpacked;
    }
}
