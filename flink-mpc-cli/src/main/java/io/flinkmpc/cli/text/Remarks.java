package io.flinkmpc.cli.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;

/** What the user is told of a table of text: its form, and the rows that deserve a look. */
record Remarks(TableForm layout, List<TextScan> scans, TextOptions options) {
    private static final int MOST_TOTALS = 3;

    /** The form of the files, and what was skipped in the chunks that were read. */
    String form() {
        List<Chunk> chunks = scans.stream().flatMap(scan -> scan.chunks().stream()).toList();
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

    /** Names the first of the few values that make a column text. */
    Optional<String> oddValue(int column) {
        OddValues all = new OddValues(new SampledField.Classifier());
        for (TextScan scan : scans) {
            long before = 0;
            for (Chunk chunk : scan.chunks()) {
                long above = before;
                all.merge(chunk.oddValues(column), line -> place(scan, above + chunk.lineOf(line)));
                before += chunk.lines();
            }
        }
        return all.culprit()
                .map(
                        value ->
                                "Column %s of %s is text because of %s"
                                        .formatted(
                                                layout.names().get(column),
                                                options.input(),
                                                value));
    }

    List<String> onHeader() {
        List<String> notes = new ArrayList<>();
        String row = "The first row of " + options.input() + " is taken as ";
        if (layout.header() == HeaderGuess.LIKELY_HEADER) {
            notes.add(row + "a header. If it is data, say " + options.spell("header", "no"));
        } else if (layout.header() == HeaderGuess.LIKELY_DATA) {
            notes.add(row + "data. If it is a header, say " + options.spell("header", "yes"));
        }
        if (layout.unitsLine() > 0) {
            notes.add(
                    "The row below the header of %s, on %s, is taken as data, though it holds text above numbers or dates. If it gives units or names, remove it, or make it the header with %s"
                            .formatted(
                                    options.input(),
                                    place(scans.get(0), layout.unitsLine()),
                                    options.spell("skip", String.valueOf(layout.leadingLines()))));
        }
        return notes;
    }

    List<String> onTotals() throws IOException {
        List<String> notes = new ArrayList<>();
        for (TextScan scan : scans) {
            if (notes.size() < MOST_TOTALS && TotalsRow.ends(scan, layout, options)) {
                notes.add(
                        "The last row of %s, on %s, looks like totals and is read as data. Remove it, or filter it out"
                                .formatted(options.input(), place(scan, scan.lastRowLine())));
            }
        }
        return notes;
    }

    private String place(TextScan scan, long line) {
        return "line " + line + (scans.size() > 1 ? " of " + scan.file() : "");
    }
}
