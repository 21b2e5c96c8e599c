package io.flinkmpc.cli;

import io.flinkmpc.cli.cluster.Cluster;
import io.flinkmpc.cli.output.CsvFormat;
import io.flinkmpc.cli.output.FileOutput;
import io.flinkmpc.cli.output.Format;
import io.flinkmpc.cli.output.OutputTarget;
import io.flinkmpc.cli.output.StandardOutput;
import io.flinkmpc.cli.parquet.ParquetFormat;
import io.flinkmpc.core.query.QueryException;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import javax.annotation.Nullable;
import org.apache.flink.core.fs.Path;
import picocli.CommandLine.Option;

/** Where the rows go. */
final class OutputOptions {
    private static final String STANDARD_OUTPUT = "-";

    @Option(
            names = {"-o", "--output"},
            paramLabel = "PATH",
            description =
                    "One file if it ends in .csv, else a folder of parts. The default is CSV on"
                            + " standard output.")
    private String output = STANDARD_OUTPUT;

    @Option(names = "--overwrite", description = "Replace the output, once the run has succeeded.")
    private boolean overwrite;

    @Option(
            names = "--format",
            paramLabel = "csv|parquet",
            description = "The format of the parts: CSV unless PATH ends in .parquet.")
    @Nullable
    private FormatName format;

    @Option(
            names = "--spreadsheet",
            description = "Put an apostrophe before text that starts with =, +, - or @.")
    private boolean spreadsheet;

    @Option(
            names = "--int96",
            description = "Write Parquet timestamps as INT96, which holds nanoseconds in any year.")
    private boolean int96;

    @Option(names = "--discard", description = "Produce every row and drop it.")
    private boolean discard;

    enum FormatName {
        CSV,
        PARQUET
    }

    OutputTarget open(Cluster cluster, Terminal terminal, List<Path> inputs) throws IOException {
        boolean toFile = !output.equals(STANDARD_OUTPUT);
        if (discard && toFile) {
            throw new QueryException("Give either -o or --discard, not both");
        }
        if (discard) {
            return OutputTarget.NOWHERE;
        }
        CsvFormat csv = new CsvFormat(spreadsheet);
        if (toFile) {
            Format parts = isParquet() ? new ParquetFormat(int96) : csv;
            return FileOutput.at(output, parts, overwrite, inputs, terminal::note);
        }
        if (isParquet()) {
            throw new QueryException("Parquet is written to a folder. Add -o PATH");
        }
        if (!cluster.isAttached()) {
            throw new QueryException("Nobody waits for a detached job's rows. Add -o or --discard");
        }
        // Rows that reach the screen, even through a pipe, would run into the line of progress.
        Runnable clearScreen = new File("/dev/stdout").isFile() ? () -> {} : terminal::stopProgress;
        return new StandardOutput(
                terminal.results(), csv, cluster.scratch().isPresent(), clearScreen);
    }

    private boolean isParquet() {
        return format == null
                ? output.toLowerCase(Locale.ROOT).matches(".*\\.parquet/?")
                : format == FormatName.PARQUET;
    }
}
