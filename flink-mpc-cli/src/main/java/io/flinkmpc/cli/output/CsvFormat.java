package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.TableColumn;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;

/**
 * UTF-8 CSV with a header.
 *
 * @param forSpreadsheets whether an apostrophe precedes text that would be taken for a formula
 */
public record CsvFormat(boolean forSpreadsheets) implements Format {
    private static final long serialVersionUID = 1L;

    @Override
    public String extension() {
        return ".csv";
    }

    @Override
    public RowWriter open(List<TableColumn> columns, OutputStream file) throws IOException {
        file.write(header(columns));
        return new CsvWriter(columns, this, (bytes, length) -> file.write(bytes, 0, length));
    }

    byte[] header(List<TableColumn> columns) {
        CsvLines line = new CsvLines(columns.size(), forSpreadsheets);
        columns.forEach(column -> line.addText(column.name()));
        line.endRow();
        return Arrays.copyOf(line.bytes(), line.length());
    }
}
