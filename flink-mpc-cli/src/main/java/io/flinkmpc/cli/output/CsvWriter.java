package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.spi.ColumnType.Kind;
import io.flinkmpc.spi.ResultPage;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;

/** Writes rows as CSV without a header, in blocks of whole lines. */
final class CsvWriter implements RowWriter {
    private static final int BLOCK_SIZE = 64 * 1024;

    private final TableColumn[] columns;
    private final Kind[] kinds;
    private final CsvLines lines;
    private final Blocks blocks;
    private byte[] text = new byte[256];

    /** Takes the first bytes of a buffer that will be reused. */
    @FunctionalInterface
    interface Blocks {
        void write(byte[] bytes, int length) throws IOException;
    }

    CsvWriter(List<TableColumn> columns, CsvFormat format, Blocks blocks) {
        this.columns = columns.toArray(TableColumn[]::new);
        this.kinds = columns.stream().map(column -> column.type().kind()).toArray(Kind[]::new);
        this.lines = new CsvLines(columns.size(), format.forSpreadsheets());
        this.blocks = blocks;
    }

    @Override
    public void write(ResultPage page) throws IOException {
        int rows = page.rows();
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < kinds.length; column++) {
                if (page.isNull(column, row)) {
                    lines.addNull();
                } else if (kinds[column] == Kind.BIGINT) {
                    lines.addNumber(page.getLong(column, row), 0);
                } else {
                    addValue(page, column, row);
                }
            }
            lines.endRow();
            if (lines.length() >= BLOCK_SIZE) {
                finish();
            }
        }
    }

    private void addValue(ResultPage page, int column, int row) {
        switch (kinds[column]) {
            case STRING -> addText(page, column, row);
            case TINYINT, SMALLINT, INT, BIGINT -> lines.addNumber(page.getLong(column, row), 0);
            case DECIMAL -> addDecimal(page, column, row);
            case BOOLEAN -> addSpelled(page.getBoolean(column, row));
            case FLOAT -> addSpelled((float) page.getDouble(column, row));
            case DOUBLE -> addSpelled(page.getDouble(column, row));
            case BYTES -> addSpelled(page.getBytes(column, row));
            case DATE -> addSpelled(LocalDate.ofEpochDay(page.getDate(column, row)));
            case TIME -> lines.addPlain(ValueText.ofTime(page.getTime(column, row)));
            case TIMESTAMP, INSTANT -> addSpelled(page.getTimestamp(column, row));
            case OBJECT -> lines.addText(String.valueOf(page.getObject(column, row)));
        }
    }

    private void addSpelled(Object value) {
        lines.addPlain(ValueText.of(value));
    }

    private void addText(ResultPage page, int column, int row) {
        int length = page.getLength(column, row);
        if (length > text.length) {
            text = new byte[Math.max(length, 2 * text.length)];
        }
        lines.addText(text, page.copyBytes(column, row, text, 0));
    }

    /** Zeros that only pad a value to its column's scale are left out. */
    private void addDecimal(ResultPage page, int column, int row) {
        int places = columns[column].places();
        if (page.hasUnscaled(column, row)) {
            long unscaled = page.getUnscaled(column, row);
            int scale = columns[column].type().scale();
            for (; scale > places && unscaled % 10 == 0; scale--) {
                unscaled /= 10;
            }
            lines.addNumber(unscaled, scale);
        } else {
            BigDecimal value = page.getDecimal(column, row).stripTrailingZeros();
            addSpelled(value.setScale(Math.max(places, value.scale())));
        }
    }

    @Override
    public void finish() throws IOException {
        if (lines.length() > 0) {
            blocks.write(lines.bytes(), lines.length());
            lines.clear();
        }
    }
}
