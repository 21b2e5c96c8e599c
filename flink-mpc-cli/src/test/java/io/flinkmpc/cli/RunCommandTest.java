package io.flinkmpc.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunCommandTest {
    @TempDir Path folder;

    private String input(String name, String text) throws IOException {
        return name + "=" + Files.writeString(folder.resolve(name + ".csv"), text);
    }

    @Test
    void joinsAsNestedLoopsDoAndRepeatsItsLoads() throws IOException {
        Random random = new Random(3);
        List<int[]> edges = new ArrayList<>();
        for (int edge = 0; edge < 12_000; edge++) {
            edges.add(new int[] {random.nextInt(50_000), random.nextInt(50_000)});
        }
        List<String> expected = new ArrayList<>();
        for (int[] first : edges) {
            for (int[] second : edges) {
                if (first[1] == second[0]) {
                    expected.add(first[0] + "," + second[1]);
                }
            }
        }
        String graph =
                input(
                        "G",
                        edges.stream()
                                .map(e -> e[0] + " " + e[1])
                                .collect(Collectors.joining("\n")));
        List<String> loads = new ArrayList<>();
        Path report = folder.resolve("load.json");
        for (int run = 0; run < 2; run++) {
            Call call =
                    Call.of(
                            "run",
                            "Q(a, c) :- G(a, b), G(b, c)",
                            "-i",
                            graph,
                            "-p",
                            5,
                            "--report",
                            report);
            assertThat(call.rows().stream().sorted().toList())
                    .isEqualTo(expected.stream().sorted().toList());
            assertThat(call.err())
                    .contains("whitespace-separated, no header; 12,000 rows", "linear");
            loads.add(
                    Files.readString(report)
                            .replaceAll("\"summary\".*|Millis\": (\\d+|\\[[^]]*])", ""));
        }
        assertThat(loads.get(0)).contains("peakLoad").isEqualTo(loads.get(1));
    }

    @Test
    void joinsAKeyThatIsNumericInOneFileAndTextInTheOther() throws IOException {
        String orders = input("o", "Id;Total\n7;1,50\n7;2,25\n8;4,00\n");
        String names = input("n", "id,name\n7,Ann\n007,Bond\nx8,Cy\n");
        assertThat(
                        Call.of(
                                        "run",
                                        "Q(n, sum(t)) :- o(i, t), n(i, n)",
                                        "-i",
                                        orders,
                                        "-i",
                                        names)
                                .rows())
                .containsExactly("Ann,3.75");
        Path query = folder.resolve("q.sql");
        Files.writeString(
                query,
                "\uFEFF-- sums\nselect NAME, sum(total) from O join n on o.id = n.id group by name;");
        assertThat(Call.of("run", "@" + query, "-i", orders, "-i", names).rows())
                .containsExactly("Ann,3.75");
    }

    @Test
    void writesCsvThatReadsBackTheSame() throws IOException {
        String table =
                """
                n,text,amount,at
                -9223372036854775808,"",-0.05,2024-01-31 01:02:03.5
                0,,10.0,
                1,"NULL",0.123456789012345678901,1999-12-31 00:00:00
                2," a ""b"", c",,
                3,"#1",-1.5,
                4,=1+1,,
                """;
        String rule = "Q(n, text, amount, at) :- T(n, text, amount, at)";
        Path output = folder.resolve("new/out.csv");
        Call.of("run", rule, "-i", input("T", table), "-o", output, "-p", 3).succeeded();
        assertThat(Files.readAllLines(output))
                .startsWith("n,text,amount,at")
                .containsExactlyInAnyOrderElementsOf(table.lines().toList());
        Call.of("run", rule, "-i", "T=" + output, "-o", output).assertFailed(2, "--overwrite");
        Call.of("run", rule, "-i", "T=" + output, "-o", output, "--overwrite", "--spreadsheet")
                .succeeded();
        assertThat(output).content().contains("4,\"'=1+1\",,", "3,\"#1\",-1.5,");
    }

    @Test
    void givesAHeaderAloneForAnEmptyInput() throws IOException {
        Call call =
                Call.of(
                        "run",
                        "Q(a, sum(c)) :- R(a, b), S(b, c)",
                        "-i",
                        input("R", "1,2\n"),
                        "-i",
                        input("S", ""),
                        "-q");
        assertThat(call).isEqualTo(new Call(0, "a,sum_c\n", ""));
    }

    @Test
    void keepsTheOrderOfSqlAndReportsAQueryWithoutJoins() throws IOException {
        Path report = folder.resolve("load.html");
        String sql = "SELECT c2, ARRAY[c1, 1] AS pair FROM t WHERE c1 < 4 ORDER BY c1 DESC";
        Call call =
                Call.of("run", sql, "-i", input("t", "1,a\n3,c\n4,d\n2,b\n"), "--report", report);
        assertThat(call.rows()).containsExactly("c,\"[3, 1]\"", "b,\"[2, 1]\"", "a,\"[1, 1]\"");
        assertThat(report).content().contains("<html");
    }

    @Test
    void leavesNothingBehindAFailedJob() throws IOException {
        String big = input("T", "9223372036854775807\n1\n");
        Call.of(
                        "run",
                        "Q(sum(a)) :- T(a)",
                        "-i",
                        big,
                        "-o",
                        folder.resolve("out"),
                        "--temp-dir",
                        folder)
                .assertFailed(2, "overflow");
        assertThat(folder.toFile().list()).containsExactly("T.csv");
    }

    @Test
    void refusesAWrongCall() throws IOException {
        String rule = "Q(a) :- G(a, b), G(b, c), G(c, a)";
        String graph = input("G", "1,2\n");
        Call.of().assertFailed(2, "Usage");
        Call.of("run").assertFailed(2, "QUERY", "run --help");
        Call.of("run", "Q(a :- G(a)").assertFailed(2, "column 5", "^");
        Call.of("run", "@" + folder.resolve("none.sql")).assertFailed(2, "none.sql");
        Call.of("run", rule, "-i", "G").assertFailed(2, "NAME=PATH");
        Call.of("run", rule, "-i", graph, "-p", 0).assertFailed(2, "-p takes");
        Call.of("run", rule, "-i", graph, "--memory", "lots").assertFailed(2, "--memory");
        Call.of("run", rule, "-i", graph, "--header", "H=no").assertFailed(2, "names H");
        Call.of("run", rule, "-i", graph, "--report", "load.txt").assertFailed(2, ".json");
        Call.of("explain", rule, "-i", "H=x").assertFailed(2, "-i G=PATH");
        Call.of("explain", rule, "-i", "G=" + folder.resolve("none")).assertFailed(2, "not exist");
        Call.of("explain", "Q(a) :- G(a, b, c)", "-i", graph).assertFailed(2, "has 2 columns");
        Call.of("explain", rule, "--algorithm", "yannakakis").assertFailed(2, "hypercube");
        Call.of("explain", "SELECT c9 FROM G", "-i", graph).assertFailed(2, "c9", "^");
    }

    @Test
    void namesAClusterOrAFolderThatIsNotThere() throws IOException {
        int closed;
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closed = socket.getLocalPort();
        }
        Call.of("demo", "--cluster", "127.0.0.1:" + closed)
                .assertFailed(1, "Cannot reach a Flink cluster at 127.0.0.1:" + closed);
        Call.of("demo", "--temp-dir", folder.resolve("none")).assertFailed(1, "no such folder");
    }

    @Test
    void explainsARuleWithoutInputs() {
        assertThat(Call.of("explain", "Q(a, d) :- R(a, b), S(b, c), T(c, d)").succeeded().out())
                .contains("acyclic", "Join tree");
    }

    @Test
    void showsInTheDemoThatHashJoinsAreLoadedMore() {
        String out = Call.of("demo", "-p", 4).succeeded().out();
        for (String title : List.of("peak load", "sum of the peaks")) {
            String line =
                    out.lines().filter(one -> one.startsWith(title)).findFirst().orElseThrow();
            String[] loads = line.replace(",", "").split(" +");
            assertThat(Long.parseLong(loads[loads.length - 3]))
                    .isGreaterThan(Long.parseLong(loads[loads.length - 2]))
                    .isGreaterThan(4 * Long.parseLong(loads[loads.length - 1]));
        }
        assertThat(out).contains("outputOptimal", "output-optimal", "auto, took");
    }
}
