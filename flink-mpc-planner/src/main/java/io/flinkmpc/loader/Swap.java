package io.flinkmpc.loader;

import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.flink.annotation.Internal;

/**
 * {@code java -jar flink-mpc-planner.jar FLINK_HOME}: swaps a jar in for the planner's loader.
 *
 * <p>The new jar holds this one's files and the loader's, and lists only our factories. The loader
 * cannot simply leave the class path, as a JobManager of Flink 2 reads it for its adaptive joins.
 * No class of Flink's is needed here.
 */
@Internal
public final class Swap {
    /** The entry of the new jar that is this jar as it is, small enough to go with each job. */
    static final String FOR_JOBS = "flink-mpc-for-jobs.jar";

    private static final String NAME = "flink-mpc-planner-loader.jar";
    private static final String LOADER = "flink-table-planner-loader-*.jar";
    private static final String FACTORIES =
            "META-INF/services/org.apache.flink.table.factories.Factory";

    private Swap() {}

    /** Exits with 2 after a wrong call, and with 1 if the files cannot be changed. */
    public static void main(String[] arguments) throws URISyntaxException {
        if (arguments.length != 1 || arguments[0].startsWith("-")) {
            System.err.println("Usage: java -jar flink-mpc-planner.jar FLINK_HOME");
            System.exit(2);
        }
        Path own = Path.of(Swap.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        try {
            System.err.println(into(Path.of(arguments[0]), own));
        } catch (IllegalArgumentException e) {
            System.err.println("flink-mpc: " + e.getMessage());
            System.exit(2);
        } catch (IOException e) {
            System.err.println("flink-mpc: Cannot change the jars in " + arguments[0] + ": " + e);
            System.exit(1);
        }
    }

    /** Makes the swap, or makes it again with a newer jar of ours, and says what it did. */
    static String into(Path home, Path own) throws IOException {
        Path lib = home.resolve("lib");
        Path opt = home.resolve("opt");
        Path target = lib.resolve(NAME);
        if (!find(lib, "{flink-mpc-planner.jar,flink-table-planner_*.jar}").isEmpty()) {
            throw new IllegalArgumentException(
                    "Move flink-mpc-planner.jar and flink-table-planner_2.12 out of " + lib);
        }
        List<Path> loaders = find(lib, LOADER);
        if (loaders.isEmpty() && Files.isDirectory(lib)) {
            loaders = find(opt, LOADER);
        }
        if (loaders.size() != 1) {
            throw new IllegalArgumentException(
                    "Expected one %s in %s, but found %s".formatted(LOADER, lib, loaders.size()));
        }
        Path loader = loaders.get(0);
        Path kept = Files.createDirectories(opt).resolve(loader.getFileName());
        Path unfinished = lib.resolve(NAME + ".part");
        try {
            merge(loader, own, unfinished);
            Files.move(loader, kept, StandardCopyOption.REPLACE_EXISTING);
            Files.move(unfinished, target, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            Files.deleteIfExists(unfinished);
        }
        return "Wrote %s. To undo this, delete it and move %s back to lib".formatted(target, kept);
    }

    private static List<Path> find(Path folder, String glob) throws IOException {
        List<Path> found = new ArrayList<>();
        if (Files.isDirectory(folder)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, glob)) {
                files.forEach(found::add);
            }
        }
        return found;
    }

    private static void merge(Path loader, Path own, Path result) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(result))) {
            // Nearly all of it is jars, which are compressed already.
            out.setLevel(Deflater.NO_COMPRESSION);
            Set<String> taken = new HashSet<>(Set.of(FACTORIES));
            copy(loader, out, taken);
            taken.remove(FACTORIES);
            copy(own, out, taken);
            out.putNextEntry(new ZipEntry(FOR_JOBS));
            Files.copy(own, out);
        }
    }

    private static void copy(Path jar, ZipOutputStream out, Set<String> taken) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (taken.add(entry.getName())) {
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    try (InputStream bytes = zip.getInputStream(entry)) {
                        bytes.transferTo(out);
                    }
                }
            }
        }
    }
}
