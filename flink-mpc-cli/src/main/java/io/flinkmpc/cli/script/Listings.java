package io.flinkmpc.cli.script;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.flink.table.api.ResultKind;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;

/** The answers of SHOW, DESCRIBE and EXPLAIN, as text. */
public final class Listings {
    private Listings() {}

    /** A plan or a definition as it is, a list as CSV, and nothing for a statement's mere OK. */
    public static String of(TableResult result) throws IOException {
        if (result.getResultKind() != ResultKind.SUCCESS_WITH_CONTENT) {
            return "";
        }
        List<String> columns = result.getResolvedSchema().getColumnNames();
        List<Row> rows = CollectionUtil.iteratorToList(result.collect());
        if (columns.equals(List.of("result")) && rows.size() == 1) {
            return String.valueOf(rows.get(0).getField(0)).stripTrailing() + "\n";
        }
        StringWriter text = new StringWriter();
        try (CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
            csv.writeRecord(columns);
            for (Row row : rows) {
                csv.writeRecord(
                        IntStream.range(0, row.getArity())
                                .mapToObj(column -> Objects.toString(row.getField(column), ""))
                                .toList());
            }
        }
        return text.toString();
    }
}
