package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.OnOffTables;
import io.flinkmpc.benchmarks.runs.Machine;
import io.flinkmpc.benchmarks.runs.OnOffRun;
import io.flinkmpc.benchmarks.runs.Runner;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.runs.Tuning;
import io.flinkmpc.benchmarks.sessions.Comparison;
import io.flinkmpc.benchmarks.sessions.Request;
import io.flinkmpc.benchmarks.sessions.StoredTable;
import io.flinkmpc.benchmarks.workloads.Tpcds;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures what a platform gets by turning flink-mpc on. */
@Command(
        name = "on-off",
        sortOptions = false,
        description =
                "Run TPC-DS in Parquet, or the hard joins into a sink, with flink-mpc on and off.")
final class OnOffCommand implements Callable<Integer> {
    static final String HARD_JOINS = "hard joins into a sink";

    @Option(
            names = "--hard-joins",
            description = "Insert the rows of the group listings into a blackhole table.")
    boolean hardJoins;

    @Option(names = "--scale", description = "Of TPC-DS. Default: ${DEFAULT-VALUE}.")
    double scale = 1;

    @Option(names = "--queries", split = ",", paramLabel = "NAME", description = "Default: all.")
    List<String> names = new ArrayList<>();

    @Option(names = "--every", paramLabel = "N", description = "Only every Nth query.")
    int every = 1;

    @Option(
            names = {"-p", "--workers"},
            paramLabel = "N",
            description = "The parallelism, on 2 slots. Default: ${DEFAULT-VALUE}.")
    int workers = 16;

    @Option(names = "--analyze", description = "Give the catalog the statistics of ANALYZE TABLE.")
    boolean analyze;

    @Option(names = "--flink-2", description = "Run on Flink 2.3, with its runtime filter.")
    boolean flink2;

    @Option(
            names = "--runs",
            paramLabel = "N",
            description = "Runs of a query that loses. Default: ${DEFAULT-VALUE}.")
    int runs = 3;

    @Option(
            names = "--cap",
            paramLabel = "SECONDS",
            description = "Job time limit. Default: ${DEFAULT-VALUE}.")
    int capSeconds = 60;

    @Mixin Overrides overrides;
    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        if (every < 1 || runs < 1 || capSeconds < 1 || !(scale > 0)) {
            throw new IllegalArgumentException(
                    "--every, --runs, --cap and --scale must be above 0");
        }
        Map<String, String> settings = new HashMap<>();
        if (flink2) {
            settings.put("table.optimizer.runtime-filter.enabled", "true");
        }
        if (!hardJoins) {
            // As by default, so that a table of one file is read by one task.
            settings.put("table.exec.resource.default-parallelism", "-1");
        }
        settings.putAll(overrides.settings);
        Setup setup = new Setup(workers, true);
        Runner runner =
                new Runner(
                        folders.checkout,
                        folders.store(),
                        new Tuning(RunCommand.MEMORY_MEGABYTES, setup, false, settings));
        List<Request.Query> queries = hardJoins ? hardJoins(setup) : tpcds();
        List<Comparison> found = runner.compare(queries, flink2, analyze, runs);
        String setting = setting();
        for (Comparison comparison : found) {
            folders.onOff()
                    .add(
                            new OnOffRun(setting, Machine.describe(), comparison),
                            old ->
                                    old.setting().equals(setting)
                                            && old.comparison().query().equals(comparison.query()));
        }
        System.out.println(
                OnOffTables.byQuery(found) + "\n\n" + OnOffTables.summary(folders.onOff().read()));
        return found.size() == queries.size()
                        && found.stream().noneMatch(one -> one.rows() == Comparison.Rows.DIFFERENT)
                ? 0
                : 1;
    }

    private String setting() {
        return (hardJoins
                        ? HARD_JOINS
                        : "TPC-DS, scale "
                                + BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString())
                + ", p = "
                + workers
                + (analyze ? ", after ANALYZE" : "")
                + (flink2 ? ", Flink 2.3" : "")
                + (overrides.settings.isEmpty() ? "" : ", " + overrides.settings);
    }

    private List<Request.Query> tpcds() throws IOException, SQLException {
        Tpcds tpcds = new Tpcds(folders.publicData.resolve("tpcds"), scale);
        Map<String, String> texts = tpcds.queries();
        List<String> chosen = chosen(List.copyOf(texts.keySet()));
        texts.keySet().retainAll(chosen);
        List<StoredTable> tables = tpcds.tables(folders.store(), texts.values());
        return chosen.stream()
                .map(name -> query(name, tables, Objects.requireNonNull(texts.get(name))))
                .toList();
    }

    private List<Request.Query> hardJoins(Setup setup) throws IOException, SQLException {
        Workloads all = folders.workloads();
        List<String> listings =
                all.in(Workload.Group.LISTINGS).stream().map(Workload::name).toList();
        List<Request.Query> queries = new ArrayList<>();
        for (Workload workload : all.select(chosen(listings))) {
            List<StoredTable> tables =
                    folders.store().tables(workload.dataset().inParquet(), setup.files());
            queries.add(
                    query(workload.name(), tables, Request.INTO_BLACKHOLE + all.rowsOf(workload)));
        }
        return queries;
    }

    private List<String> chosen(List<String> all) {
        if (!all.containsAll(names)) {
            throw new IllegalArgumentException("Choose --queries from: " + String.join(", ", all));
        }
        List<String> named = names.isEmpty() ? all : names;
        return IntStream.range(0, named.size())
                .filter(at -> at % every == 0)
                .mapToObj(named::get)
                .toList();
    }

    private Request.Query query(String name, List<StoredTable> tables, String sql) {
        return new Request.Query(name, tables, sql, Set.of(), 1000L * capSeconds);
    }
}
