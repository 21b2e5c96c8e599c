package io.flinkmpc.cli.text;

import io.flinkmpc.cli.text.FirstLines.Row;
import io.flinkmpc.cli.text.SampledField.Shape;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells whether a file's last row sums up the others: by its label, or by its numbers. */
final class TotalsRow {
    private static final Pattern LABEL =
            Pattern.compile(
                    "(?iu)\\W*((grand|sub|overall)[ -]?)?(totals?|sums?|totale?s?|totaal|totalt|summ[ae]"
                            + "|suma|somme|(ins)?gesamt(summe|ergebnis)?|razem|celkem|toplam|yhteensä"
                            + "|итого|всего|合计|合計|总计|總計|합계)(\\P{L}.*)?|.*\\s(total|sum):?");

    /** Two rows add up to the third by chance too often. */
    private static final int TELLING_ROWS = 3;

    private final Row last;
    private final List<Row> above;
    private final boolean whole;
    private final NumberText number;

    private TotalsRow(Row last, List<Row> above, boolean whole, boolean decimalCommas) {
        this.last = last;
        this.above = above;
        this.whole = whole;
        this.number = new NumberText(decimalCommas);
    }

    /** Whether a scanned file ends in totals, as far as its last lines show. */
    static boolean ends(TextScan scan, TableForm layout, TextOptions options) throws IOException {
        if (scan.rows() < 2) {
            return false;
        }
        String tail = scan.chunks().get(scan.chunks().size() - 1).lastLines();
        FirstLines.Grid grid =
                new FirstLines(scan.file(), tail, false, Optional.empty())
                        .cut(scan.dialect().delimiter(), options);
        List<Row> rows =
                grid.rows().stream()
                        .filter(row -> !row.startsWithHash())
                        .filter(row -> row.width() >= layout.dialect().columns())
                        .toList();
        if (rows.isEmpty() || grid.malformed()) {
            return false;
        }
        int count = rows.size();
        return new TotalsRow(
                        rows.get(count - 1),
                        rows.subList(0, count - 1),
                        count == scan.rows(),
                        layout.decimalCommas())
                .isLikely();
    }

    private boolean isLikely() {
        int[] numbers = columns().filter(at -> value(last.cells().get(at)).isPresent()).toArray();
        if (numbers.length == 0) {
            return false;
        }
        if (columns().anyMatch(this::isLabel)) {
            return true;
        }
        if (above.size() > 1 && columns().anyMatch(this::breaksThePattern)) {
            return IntStream.of(numbers).anyMatch(at -> isSum(at) || exceedsSum(at));
        }
        return above.size() >= TELLING_ROWS
                && last.cells().stream().anyMatch(SampledField::isText)
                && IntStream.of(numbers).allMatch(this::isSum);
    }

    private IntStream columns() {
        int width = above.stream().mapToInt(Row::width).min().orElse(last.width());
        return IntStream.range(0, Math.min(width, last.width()));
    }

    private Stream<SampledField> cellsAbove(int column) {
        return above.stream().map(row -> row.cells().get(column));
    }

    private boolean isLabel(int column) {
        SampledField cell = last.cells().get(column);
        return cell.isText()
                && cell.text().length() < 64
                && LABEL.matcher(cell.text()).matches()
                && cellsAbove(column).noneMatch(cell::equals);
    }

    /** A gap in a column that has none, or a word below numbers or dates. */
    private boolean breaksThePattern(int column) {
        SampledField cell = last.cells().get(column);
        return cell.isNull()
                ? cellsAbove(column).noneMatch(SampledField::isNull)
                : cell.isText() && cellsAbove(column).allMatch(SampledField::isTyped);
    }

    private boolean isSum(int column) {
        return whole && compareWithSum(column) == 0;
    }

    /** Where only the end of the file is at hand, a total is more than all of that. */
    private boolean exceedsSum(int column) {
        return !whole && above.size() >= TELLING_ROWS && compareWithSum(column) > 0;
    }

    private int compareWithSum(int column) {
        BigDecimal sum =
                cellsAbove(column)
                        .flatMap(cell -> value(cell).stream())
                        .reduce(BigDecimal.ZERO, BigDecimal::add);
        return sum.signum() == 0
                ? -1
                : value(last.cells().get(column)).orElseThrow().abs().compareTo(sum.abs());
    }

    private Optional<BigDecimal> value(SampledField cell) {
        byte[] bytes = cell.text().getBytes(StandardCharsets.UTF_8);
        boolean isNumber =
                cell.shape() == Shape.NUMBER
                        && number.parse(bytes, 0, bytes.length)
                        && number.isFinite();
        return isNumber ? Optional.of(number.decimal()) : Optional.empty();
    }
}
