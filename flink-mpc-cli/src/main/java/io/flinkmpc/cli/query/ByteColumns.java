package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.parquet.ParquetInput;
import io.flinkmpc.core.query.QueryException;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Explains the errors of a query that takes a column of bytes for text. */
final class ByteColumns {
    private static final Pattern ABOUT_BYTES = Pattern.compile("BYTES|BINARY");

    private ByteColumns() {}

    /** Plans over some tables, and adds the option that may mend a refusal. */
    static <T> T explaining(List<InputTable> tables, Supplier<T> planning) {
        try {
            return planning.get();
        } catch (RuntimeException e) {
            String message = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            List<String> advice =
                    tables.stream()
                            .flatMap(table -> table.notes().stream())
                            .filter(ParquetInput::isAdviceOnBytes)
                            .toList();
            if (advice.isEmpty() || !ABOUT_BYTES.matcher(String.valueOf(e.getMessage())).find()) {
                throw e;
            }
            throw new QueryException(message + ". " + String.join(". ", advice), e);
        }
    }
}
