package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.report.Document;
import io.flinkmpc.benchmarks.report.SkewTable;
import io.flinkmpc.benchmarks.report.SweepChart;
import io.flinkmpc.benchmarks.report.SweepTable;
import io.flinkmpc.benchmarks.report.TimeSections;
import io.flinkmpc.benchmarks.sweep.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fills the manual's page from the results. */
@Command(name = "render", description = "Write the results into docs/benchmarks.md, with charts.")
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
        Document page =
                new Document(Files.readString(docs.resolve(PAGE)))
                        .with("conditions", tables.conditions())
                        .with("job-times", tables.jobTimes())
                        .with("processes", tables.processes())
                        .with("forced", tables.forced())
                        .with("scaling", tables.scaling())
                        .with("overhead", tables.overhead())
                        .with("skew", SkewTable.of(folders.workloads(), folders.skew().read()))
                        .with("sweep", SweepTable.of(points));

        Path folder = output == null ? docs : output;
        Path images = Files.createDirectories(folder.resolve("images"));
        for (Map.Entry<String, String> chart : tables.charts().entrySet()) {
            Files.writeString(images.resolve(chart.getKey()), chart.getValue());
        }
        Files.writeString(images.resolve("load-sweep.svg"), SweepChart.of(points));
        Files.writeString(folder.resolve(PAGE), page.text());
        System.out.println(tables.jobTimes());
        return 0;
    }
}
