package io.flinkmpc.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A rule over a CSV and a Parquet object, which replaces an earlier output and writes a report.
 *
 * @param prefix starts the keys of all its objects
 * @param folder for local copies
 */
record ObjectsQuery(ObjectStore store, String prefix, Path folder) {
    private static final Workload WORKLOAD = Workload.line3(1000);

    /** Fills the store, and returns the command's arguments. */
    List<String> prepare() throws Exception {
        for (String name : List.of("g.csv", "g.parquet")) {
            new Oracle(WORKLOAD.inputs()).export("G", folder.resolve(name));
            store.put(prefix + name, folder.resolve(name));
        }
        store.put(
                prefix + "out/part-00009.csv",
                Files.writeString(folder.resolve("stale"), "a,b,c,d\n0,0,0,0\n"));
        String at = ObjectStore.BUCKET + prefix;
        return List.of(
                "run",
                "Q(a, b, c, d) :- C(a, b), P(b, c), C(c, d)",
                "-iC=" + at + "g.csv",
                "-iP=" + at + "g.parquet",
                "--output=" + at + "out",
                "--overwrite",
                "--report=" + at + "load.json");
    }

    void assertAnswer() throws Exception {
        Path copy = folder.resolve("copy");

        assertThat(store.download(prefix, copy))
                .as("nothing is left of the staging")
                .allMatch(
                        key -> key.matches(".*/(g\\.\\w+|load\\.json|out/(_SUCCESS|part-[^/]*))"));
        WORKLOAD.assertAnswer(copy.resolve(prefix + "out"));
        assertThat(copy.resolve(prefix + "load.json")).content().containsPattern("\"in\": ?3000");
    }
}
