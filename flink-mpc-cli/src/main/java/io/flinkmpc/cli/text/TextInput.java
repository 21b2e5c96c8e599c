package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Column;
import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Split;
import io.flinkmpc.cli.text.Chunk.Survey;
import io.flinkmpc.cli.text.ColumnProfile.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Inspects files of delimited text as one table. */
public final class TextInput {
    private static final long SMALLEST_SPLIT = 64 * 1024;
    private static final long LARGEST_SPLIT = 32 * 1024 * 1024;

    /** Enough for the cores of the machine that scans, however few the workers. */
    private static final int FEWEST_SPLITS = 8;

    private TextInput() {}

    /** Reads the files once, to check them and to find the types of the columns in demand. */
    public static InputTable inspect(
            List<DataFile> files, TextOptions options, Demand demand, int workers)
            throws IOException {
        long bytes = files.stream().mapToLong(DataFile::length).sum();
        long wanted = Math.max(FEWEST_SPLITS, (bytes + LARGEST_SPLIT - 1) / LARGEST_SPLIT);
        long splits = (wanted + workers - 1) / workers * workers;
        return cut(files, options, demand, Math.max(SMALLEST_SPLIT, bytes / splits + 1));
    }

    static InputTable cut(List<DataFile> files, TextOptions options, Demand demand, long splitSize)
            throws IOException {
        TextParts parts = TextParts.of(files, options, demand);
        Layout layout = parts.layout();
        List<String> names = layout.names();
        Survey survey =
                new Survey(
                        options,
                        names,
                        demand.needed(names),
                        DeclaredTypes.parse(options.types(), names),
                        layout.onlyNumbers() && options.delimiter().isEmpty());
        List<TextScan> scans =
                parts.files().parallelStream()
                        .map(file -> TextScan.of(file, layout.dialect(), survey, splitSize))
                        .toList();
        List<Chunk> chunks = scans.stream().flatMap(scan -> scan.chunks().stream()).toList();
        List<String> notes = new ArrayList<>(List.of(describe(layout, scans, chunks, options)));
        List<Column> columns = new ArrayList<>();
        List<Spelling> spellings = new ArrayList<>();
        for (int column = 0; column < names.size(); column++) {
            ColumnProfile profile = survey.newProfile(column);
            if (survey.needed().get(column)) {
                for (Chunk chunk : chunks) {
                    profile.merge(chunk.profile(column));
                }
            }
            Reading reading = profile.read(names.get(column), layout, notes::add);
            Column found = reading.column();
            columns.add(
                    survey.declared().containsKey(column) ? found.declaredAs(found.type()) : found);
            spellings.add(reading.spelling());
        }
        warnOfHeader(layout, options, notes);
        List<Split> splits = new ArrayList<>();
        scans.forEach(scan -> splits.addAll(scan.splits(spellings)));
        long rows = chunks.stream().mapToLong(Chunk::rows).sum();
        return new InputTable(options.input(), columns, splits, rows, notes);
    }

    private static String describe(
            Layout layout, List<TextScan> scans, List<Chunk> chunks, TextOptions options) {
        StringJoiner text = new StringJoiner(", ");
        scans.stream().map(scan -> scan.file().encoding()).distinct().forEach(text::add);
        if (scans.stream().anyMatch(scan -> scan.file().gzip())) {
            text.add("gzip");
        }
        char delimiter = scans.get(0).dialect().delimiter();
        text.add(
                (delimiter == Dialect.SPACES ? "whitespace" : Dialect.nameOf(delimiter))
                        + "-separated");
        text.add(layout.header().isHeader() ? "header" : "no header");
        long above = layout.leadingLines() - (layout.header().isHeader() ? 1 : 0);
        addCount(text, above, "above the table skipped", "line");
        addCount(
                text,
                chunks.stream().mapToLong(Chunk::comments).sum(),
                "skipped (" + options.spell("comments", "no") + " reads them as rows)",
                "comment");
        addCount(
                text,
                chunks.stream().mapToLong(Chunk::emptyRows).sum(),
                "skipped (" + options.spell("empty-rows", "keep") + " reads them as NULLs)",
                "empty row");
        return text.toString();
    }

    private static void addCount(StringJoiner text, long count, String fate, String thing) {
        if (count > 0) {
            text.add(
                    String.format(
                            Locale.ROOT, "%,d %s%s %s", count, thing, count == 1 ? "" : "s", fate));
        }
    }

    private static void warnOfHeader(Layout layout, TextOptions options, List<String> notes) {
        String row = "The first row of " + options.input() + " is taken as ";
        if (layout.header() == HeaderGuess.LIKELY_HEADER) {
            notes.add(row + "a header. If it is data, say " + options.spell("header", "no"));
        } else if (layout.header() == HeaderGuess.LIKELY_DATA) {
            notes.add(row + "data. If it is a header, say " + options.spell("header", "yes"));
        }
        if (layout.secondHeader()) {
            notes.add(
                    "The row below the header of "
                            + options.input()
                            + " is taken as data, though it holds text above numbers or dates. If it is part of the header, say "
                            + options.spell("skip", String.valueOf(layout.leadingLines())));
        }
    }
}
