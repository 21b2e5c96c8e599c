package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.cli.text.Dialect.Comments;
import io.flinkmpc.cli.text.Dialect.Quoting;
import io.flinkmpc.cli.text.FirstLines.Row;
import io.flinkmpc.core.query.QueryException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The form of a table, as the sample of one file shows it.
 *
 * @param header whether the first row names the columns
 * @param firstRow that row, as it is written
 * @param titleLines the lines of text above it that are not comments
 * @param leadingLines all lines above the first row of data
 * @param decimalCommas whether some number clearly has one
 * @param onlyNumbers whether the sample holds no text and no NULL, as an edge list does
 * @param unitsLine the line of the first row of data if it looks like units or names, else 0
 */
record TableForm(
        Dialect dialect,
        HeaderGuess header,
        List<String> firstRow,
        int titleLines,
        long leadingLines,
        boolean decimalCommas,
        boolean onlyNumbers,
        long unitsLine)
        implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int MAX_TITLE_LINES = 20;

    static TableForm of(FirstLines sample, TextOptions options, Demand demand) throws IOException {
        DelimiterGuess guess = DelimiterGuess.of(sample, options, demand);
        char delimiter = guess.grid().delimiter();
        Comments comments = comments(sample, guess, options);
        List<Row> all =
                guess.grid().rows().stream()
                        .filter(
                                row ->
                                        !row.startsWithHash()
                                                || (comments == Comments.EVIDENT
                                                        && row.width() == guess.width()))
                        .toList();
        int title = options.skippedLines().isPresent() ? 0 : title(all, guess.width(), demand);
        List<Row> rows = all.subList(title, all.size());
        HeaderGuess header = header(rows, options, demand);
        int width = rows.isEmpty() ? Math.max(1, demand.arity()) : rows.get(0).width();
        if (width > TableSplit.MAX_COLUMNS) {
            throw new QueryException(
                    sample.file() + " passes the limit of " + TableSplit.MAX_COLUMNS + " columns");
        }
        int columns = endsInDelimiter(rows, header, sample, demand) ? width - 1 : width;
        Dialect dialect =
                new Dialect(
                        delimiter,
                        options.quotes() ? Quoting.STRICT : Quoting.NONE,
                        comments,
                        columns,
                        hasSpareField(rows, columns),
                        options.nulls(),
                        options.keepsEmptyRows());
        long leading = 0;
        if (header.isHeader() || title > 0) {
            leading = (header.isHeader() ? rows.get(0).nextLine() : rows.get(0).line()) - 1;
        }
        boolean decimalCommas =
                delimiter != ','
                        && rows.stream()
                                .flatMap(row -> row.cells().stream())
                                .anyMatch(SampledField::hasDecimalComma);
        boolean units =
                header.isHeader()
                        && rows.size() > 2
                        && HeaderGuess.topsValues(rows.get(1), rows.subList(2, rows.size()));
        return new TableForm(
                dialect,
                header,
                rows.isEmpty() ? List.of() : rows.get(0).texts().subList(0, columns),
                title,
                sample.file().leadingLines() + leading,
                decimalCommas,
                rows.stream()
                        .skip(1)
                        .flatMap(row -> row.cells().stream())
                        .allMatch(cell -> cell.shape() == SampledField.Shape.NUMBER),
                units ? sample.file().leadingLines() + rows.get(1).line() : 0);
    }

    /** In an edge list {@code #1 2} is a row that was put aside; elsewhere it may be a value. */
    private static Comments comments(FirstLines sample, DelimiterGuess guess, TextOptions options) {
        if (options.comments().isPresent()) {
            return options.comments().get() ? Comments.ALL : Comments.NONE;
        }
        List<Row> plain = guess.grid().rows().stream().filter(r -> !r.startsWithHash()).toList();
        boolean numeric =
                plain.size() > 1
                        && plain.stream().skip(1).allMatch(row -> row.cells().get(0).isTyped());
        boolean edgeList = sample.commented() || guess.grid().delimiter() == Dialect.SPACES;
        return numeric && edgeList ? Comments.ALL : Comments.EVIDENT;
    }

    /**
     * How many rows are a title: text above a header that has another width or an empty line below
     * it, or text alone on its line. Any other odd row is left for the scan to report.
     */
    private static int title(List<Row> rows, int width, Demand demand) {
        int title = 0;
        boolean alone = true;
        for (int next = 1; next < Math.min(rows.size(), MAX_TITLE_LINES + 1); next++) {
            Row row = rows.get(next - 1);
            Row top = rows.get(next);
            boolean setOff =
                    top.line() > row.nextLine()
                            && row.cells().stream().noneMatch(SampledField::isTyped);
            boolean odd = row.width() != width || setOff;
            boolean sparse = row.filled() < width && row.filled() <= 2;
            if (width < 2 || !row.cells().get(0).isText() || !(odd || sparse)) {
                break;
            }
            alone &= row.width() == 1 || (row.filled() == 1 && setOff);
            if (top.width() != width || top.filled() < width - 1) {
                continue;
            }
            List<Row> below = rows.subList(next + 1, rows.size());
            HeaderGuess guess = HeaderGuess.of(top, below, demand);
            // Above rows of text, the first of them may look like a header by chance.
            boolean sure =
                    !setOff || row.width() != width || sparse || HeaderGuess.topsValues(top, below);
            if (alone || (guess == HeaderGuess.HEADER && sure)) {
                title = next;
            }
            if (top.filled() == width) {
                break;
            }
        }
        return title;
    }

    private static HeaderGuess header(List<Row> rows, TextOptions options, Demand demand) {
        if (rows.isEmpty()) {
            return HeaderGuess.DATA;
        }
        return options.header()
                .map(told -> told ? HeaderGuess.HEADER : HeaderGuess.DATA)
                .orElseGet(() -> HeaderGuess.of(rows.get(0), rows.subList(1, rows.size()), demand));
    }

    /** An empty last field in every row is no column, unless it could be one of NULLs. */
    private static boolean endsInDelimiter(
            List<Row> rows, HeaderGuess header, FirstLines sample, Demand demand) {
        int width = rows.isEmpty() ? 0 : rows.get(0).width();
        boolean empty =
                width > 1
                        && rows.stream()
                                .filter(row -> row.width() == width)
                                .allMatch(row -> row.cells().get(width - 1).text().isEmpty());
        if (!empty || demand.arity() == width) {
            return false;
        }
        return header.isHeader()
                || demand.arity() == width - 1
                || sample.file().file().path().getName().contains(".tbl");
    }

    private static boolean hasSpareField(List<Row> rows, int columns) {
        if (!rows.isEmpty() && rows.get(0).width() > columns) {
            return true;
        }
        return rows.size() > 2 && rows.stream().skip(1).allMatch(row -> row.width() > columns);
    }

    /** The header's names made distinct, and {@code c1}, {@code c2}, ... where there are none. */
    List<String> names() {
        List<String> names = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        for (int column = 0; column < dialect.columns(); column++) {
            String written = header.isHeader() ? firstRow.get(column).strip() : "";
            String base = written.isEmpty() ? TableColumn.defaultName(column) : written;
            String name = base;
            for (int suffix = 2; !taken.add(name); suffix++) {
                name = base + "_" + suffix;
            }
            names.add(name);
        }
        return names;
    }
}
