package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.text.FirstLines.Row;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The files of one table, which share a layout. A header may top all of them or the first alone.
 *
 * @param files each with its own encoding and leading lines
 */
record TextParts(TableForm layout, List<TextFile> files) {
    static TextParts of(List<DataFile> parts, TextOptions given, Demand demand) throws IOException {
        List<TextFile> files = new ArrayList<>();
        int next = 0;
        FirstLines first = sample(parts.get(next++), given);
        while (first.text().isEmpty() && next < parts.size()) {
            first = sample(parts.get(next++), given);
        }
        TableForm layout = TableForm.of(first, given, demand);
        TextOptions options = given.with("delimiter", String.valueOf(layout.dialect().delimiter()));
        for (DataFile part : parts.subList(next, parts.size())) {
            FirstLines sample = sample(part, options);
            if (files.isEmpty() && repeatsDoubtfulRow(sample, layout, options)) {
                layout = TableForm.of(first, options.with("header", "yes"), demand);
            }
            files.add(align(sample, layout, options, demand));
        }
        files.add(0, first.file().withLeadingLines(layout.leadingLines()));
        return new TextParts(layout, files);
    }

    private static FirstLines sample(DataFile part, TextOptions options) {
        try {
            return FirstLines.of(Encodings.detect(part, options), options);
        } catch (IOException e) {
            throw new QueryException("Cannot read " + part + ": " + e.getMessage(), e);
        }
    }

    private static boolean repeatsDoubtfulRow(
            FirstLines sample, TableForm layout, TextOptions options) throws IOException {
        if (layout.header() != HeaderGuess.LIKELY_DATA) {
            return false;
        }
        List<Row> rows = sample.cut(layout.dialect().delimiter(), options).rows();
        return !rows.isEmpty() && rows.get(0).texts().equals(layout.firstRow());
    }

    /** Finds where the rows of a later part start. */
    private static TextFile align(
            FirstLines sample, TableForm layout, TextOptions options, Demand demand)
            throws IOException {
        if (!layout.header().isHeader() && layout.titleLines() == 0) {
            return sample.file();
        }
        List<Row> rows = sample.cut(layout.dialect().delimiter(), options).rows();
        for (Row row : rows.subList(0, Math.min(rows.size(), layout.titleLines() + 1))) {
            if (layout.header().isHeader() && startsWith(row, layout.firstRow())) {
                return sample.file()
                        .withLeadingLines(sample.file().leadingLines() + row.nextLine() - 1);
            }
        }
        TableForm own = TableForm.of(sample, options, demand);
        if (own.header() == HeaderGuess.HEADER) {
            throw new QueryException(
                    sample.file()
                            + " has the columns "
                            + own.firstRow()
                            + ", but the first file of its folder has "
                            + layout.names());
        }
        return own.header().isHeader()
                ? sample.file()
                : sample.file().withLeadingLines(own.leadingLines());
    }

    private static boolean startsWith(Row row, List<String> names) {
        for (int column = 0; column < names.size(); column++) {
            if (column >= row.width()
                    || !row.cells().get(column).text().equalsIgnoreCase(names.get(column))) {
                return false;
            }
        }
        return true;
    }
}
