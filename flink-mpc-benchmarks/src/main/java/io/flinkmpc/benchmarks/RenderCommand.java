package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.Document;
import io.flinkmpc.benchmarks.report.MarkdownTable;
import io.flinkmpc.benchmarks.report.OnOffTables;
import io.flinkmpc.benchmarks.report.SkewTable;
import io.flinkmpc.benchmarks.report.SweepChart;
import io.flinkmpc.benchmarks.report.SweepTable;
import io.flinkmpc.benchmarks.report.TimeSections;
import io.flinkmpc.benchmarks.runs.OnOffRun;
import io.flinkmpc.benchmarks.sweep.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fills the manual's page from the results. */
@Command(
        name = "render",
        description =
                "Fill the tables of docs/benchmarks.md, draw charts, and print all other results.")
final class RenderCommand implements Callable<Integer> {
    private static final String PAGE = "benchmarks.md";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "DIR",
            description = "Write the page and its charts here, and leave docs/ as it is.")
    @Nullable
    Path output;

    @Mixin Folders folders;

    @Override
    public Integer call() throws IOException {
        Path docs = folders.checkout.home().resolve("docs");
        if (output == null && folders.tiny) {
            throw new IllegalArgumentException("Tiny results do not belong in docs/: add --output");
        }
        TimeSections tables = new TimeSections(folders.workloads(), folders.times().read());
        List<Point> points = folders.sweep().read();
        List<OnOffRun> onOff = folders.onOff().read();
        Map<String, String> parts = new LinkedHashMap<>();
        parts.put("machines", OnOffTables.machines(onOff));
        parts.put("on-off", OnOffTables.summary(onOff));
        parts.put(
                "hard-joins",
                OnOffTables.byQuery(
                        onOff.stream()
                                .filter(run -> run.setting().startsWith(OnOffCommand.HARD_JOINS))
                                .map(OnOffRun::comparison)
                                .toList()));
        parts.put("conditions", tables.conditions());
        parts.put("job-times", tables.jobTimes());
        parts.put("processes", tables.processes());
        parts.put("forced", tables.forced());
        parts.put("scaling", tables.scaling());
        parts.put("overhead", tables.overhead());
        parts.put("skew", SkewTable.of(folders.workloads(), folders.skew().read()));
        parts.put("sweep", SweepTable.of(points));
        Document page = new Document(Files.readString(docs.resolve(PAGE)));
        for (Map.Entry<String, String> part : parts.entrySet()) {
            if (page.has(part.getKey())) {
                page = page.with(part.getKey(), part.getValue());
            } else if (!part.getValue().isEmpty() && !part.getValue().equals(MarkdownTable.EMPTY)) {
                System.out.println(part.getKey() + ":\n\n" + part.getValue() + "\n");
            }
        }
        Path folder = output == null ? docs : output;
        Path images = Files.createDirectories(folder.resolve("images"));
        for (Map.Entry<String, String> chart : tables.charts().entrySet()) {
            Files.writeString(images.resolve(chart.getKey()), chart.getValue());
        }
        if (!points.isEmpty()) {
            Files.writeString(images.resolve("load-sweep.svg"), SweepChart.of(points));
        }
        Files.writeString(folder.resolve(PAGE), page.text());
        return 0;
    }
}
