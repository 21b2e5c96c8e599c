package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command on rules with groups, comparisons and sums in their heads. */
class RuleBodyTest {
    @TempDir private Path folder;

    @Test
    void groupsAndComparisonsReachTheJobAndItsReport() throws IOException {
        Path report = folder.resolve("load.html");
        Call call =
                run(
                        "Q(k, sum(x - 2 * y), max(x + y), sum(y, 100 IF y IS NULL)) :- R(k, x), OPTIONAL { S(k, y), x < y }, NOT T(k), x <> '9'",
                        "k,x\n1,1\n1,2\n2,5\n3,1\n4,9\n",
                        "k,y\n1,1.5\n1,2.5\n2,4.5\n3,7.5\n",
                        "-i",
                        "T=" + Files.writeString(folder.resolve("t.csv"), "k\n3\nnone\n"),
                        "--report",
                        report);

        assertThat(call.rows()).containsExactlyInAnyOrder("1,-9.0,4.5,6.5", "2,,,100.0");
        assertThat(call.err()).containsPattern("bounds: linear \\d+\n");
        assertThat(Files.readString(report))
                .contains(
                        "OPTIONAL: left join on k",
                        "where x &lt; y",
                        "NOT T",
                        "class=\"condition\"")
                .doesNotContain("outputOptimal");
    }

    @Test
    void theKeyOfAFullJoinHasOneType() throws IOException {
        String rule = "Q(k, x, y) :- R(k, x), FULL S(k, y)";

        assertThat(run(rule, "k,x\n1,a\n2,b\n", "k,y\n2.0,c\n2.5,d\n").rows())
                .containsExactlyInAnyOrder("1,a,", "2,b,c", "2.5,,d");
        assertThat(
                        run(
                                        rule,
                                        "k,x\n2024-01-01T01:00:00+01:00,a\n",
                                        "k,y\n2024-01-01T00:00:00Z,b\n2024-02-01T00:00:00Z,c\n")
                                .rows())
                .containsExactlyInAnyOrder("2024-01-01T00:00:00Z,a,b", "2024-02-01T00:00:00Z,,c");
    }

    @Test
    void aColumnWithoutValuesTakesTheTypeThatItIsComparedWith() throws IOException {
        assertThat(
                        run(
                                        "Q(x, y) :- R(k, x), OPTIONAL { S(k, y), x < y }",
                                        "k,x\n1,5\n",
                                        "k,y\n1,\n")
                                .rows())
                .containsExactly("5,");
    }

    @Test
    void textIsNotOrderedAgainstNumbers() throws IOException {
        run("Q(x) :- R(k, x), S(k, y), x < y", "k,x\n1,5\n", "k,y\n1,10\n2,n/b\n")
                .assertFailed(2, "Cannot compare");
        run("Q(x) :- R(k, x), S(k, y), y < 9", "k,x\n1,5\n", "k,y\n1,10\n2,n/b\n")
                .assertFailed(2, "Cannot compare");
    }

    @Test
    void noInstanceIsMadeForThem() {
        Call.of("generate", "zipf", "Q(a) :- R(a, b), S(b, c), a < c", "-o", folder.resolve("made"))
                .assertFailed(2, "atoms alone");
    }

    private Call run(String rule, String first, String second, Object... more) throws IOException {
        List<Object> words = new ArrayList<>(List.of("run", rule, "-p", 2));
        words.addAll(List.of("-i", "R=" + Files.writeString(folder.resolve("r.csv"), first)));
        words.addAll(List.of("-i", "S=" + Files.writeString(folder.resolve("s.csv"), second)));
        words.addAll(List.of(more));
        return Call.of(words.toArray());
    }
}
