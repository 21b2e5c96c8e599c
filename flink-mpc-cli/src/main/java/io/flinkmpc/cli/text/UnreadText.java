package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.text.Chunk.Survey;
import io.flinkmpc.cli.text.ColumnProfile.Reading;
import io.flinkmpc.cli.text.UnreadSplit.Forecast;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Makes a table of text files from their first rows, where the user has given the types. */
final class UnreadText {
    /** An input of no more bytes costs as much to sample as to read. */
    static final int SAMPLE_BYTES = 128 * 1024;

    static final int SAMPLE_ROWS = 1_000;

    /** Later timestamps may have more digits than the first ones. */
    private static final int FEWEST_PLACES = 6;

    private static final int MOST_PLACES = 9;

    private UnreadText() {}

    /** The table, or nothing if the first rows leave open what only the rest can tell. */
    static Optional<InputTable> of(TextParts parts, Survey whole, long splitSize)
            throws IOException {
        TableForm layout = parts.layout();
        Survey survey = whole.of(whole.needed(), SAMPLE_ROWS);
        TextFile largest =
                parts.files().stream()
                        .max(Comparator.comparingLong(file -> file.file().length()))
                        .orElseThrow();
        TextScan sample = TextScan.of(largest, layout.dialect(), survey, largest.file().length());
        Remarks remarks = new Remarks(layout, List.of(sample), survey.options());
        List<String> notes = new ArrayList<>(List.of(remarks.form() + ", not read through"));
        List<Reading> readings;
        try {
            readings = TextInput.settle(remarks, survey, notes);
        } catch (QueryException e) {
            return Optional.empty();
        }
        notes.addAll(remarks.onHeader());
        List<TableColumn> columns = readings.stream().map(each -> widened(each.column())).toList();
        List<Spelling> spellings =
                readings.stream().map(each -> each.spelling().told(survey.options())).toList();
        Forecast forecast =
                new Forecast(sample.file(), sample.dialect(), survey, layout, columns, spellings);
        List<TableSplit> splits = new ArrayList<>();
        long bytes = 0;
        for (TextFile file : parts.files()) {
            long length = file.file().length();
            long count = file.isSplittable() ? (length + splitSize - 1) / splitSize : 1;
            for (long part = 0; part < count; part++) {
                long to = part + 1 == count ? length : length / count * (part + 1);
                splits.add(new UnreadSplit(file, length / count * part, to, forecast));
            }
            bytes += length;
        }
        long rows = Math.round(bytes * rowsAByte(sample));
        return Optional.of(
                new InputTable(survey.options().input(), columns, splits, rows, false, notes));
    }

    private static TableColumn widened(TableColumn column) {
        if (column.declared() && column.type().hasFixedScale()) {
            return new TableColumn(
                    column.name(), column.type(), false, column.type().scale(), true);
        }
        if (!column.type().equals(ColumnType.TIMESTAMP) && !column.type().equals(ColumnType.TIME)) {
            return column;
        }
        int places = column.places() <= FEWEST_PLACES ? FEWEST_PLACES : MOST_PLACES;
        return new TableColumn(column.name(), column.type(), false, places, true);
    }

    private static double rowsAByte(TextScan sample) throws IOException {
        TextFile file = sample.file();
        long length = Math.min(SAMPLE_BYTES, file.file().length());
        long lines = sample.lastRowLine() - file.leadingLines();
        double rowsALine = sample.rows() / Math.max(1.0, (double) lines);
        return rowsALine * Math.max(1, lineEnds(file, length)) / length;
    }

    /** The line ends that the first bytes of a file hold, compressed or not. */
    private static long lineEnds(TextFile file, long length) throws IOException {
        long ends = 0;
        byte last = 0;
        byte[] buffer = new byte[1 << 12];
        try (InputStream stream = file.bytes(0, length)) {
            for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                for (int at = 0; at < count; at++) {
                    ends += buffer[at] == '\r' || (buffer[at] == '\n' && last != '\r') ? 1 : 0;
                    last = buffer[at] == 0 ? last : buffer[at];
                }
            }
        } catch (EOFException e) {
            // Compressed text stops short where it was cut.
        }
        return ends;
    }
}
