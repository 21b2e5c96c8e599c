package io.flinkmpc.testing;

import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.types.Row;

/** A relation of a test. */
public record Input(String name, TypeInformation<Row> type, List<Row> rows) {
    public static Input of(String name, TypeInformation<Row> type, Row... rows) {
        return new Input(name, type, List.of(rows));
    }

    /** A relation of one column. */
    public static Input column(String name, TypeInformation<?> type, Object... values) {
        return new Input(
                name, Types.ROW(type), Arrays.stream(values).map(value -> Row.of(value)).toList());
    }
}
