package io.flinkmpc.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.types.Row;

/** A relation of a test. */
public record Input(String name, TypeInformation<Row> type, List<Row> rows) {
    public static Input of(String name, TypeInformation<Row> type, Row... rows) {
        return new Input(name, type, List.of(rows));
    }

    /** A relation of BIGINTs, with a function from a row's number to each column's value. */
    @SafeVarargs
    public static Input generated(String name, int rows, IntFunction<Number>... columns) {
        TypeInformation<?>[] types = new TypeInformation<?>[columns.length];
        Arrays.fill(types, Types.LONG);
        List<Row> all = new ArrayList<>();
        for (int number = 0; number < rows; number++) {
            Row row = new Row(columns.length);
            for (int at = 0; at < columns.length; at++) {
                Number value = columns[at].apply(number);
                row.setField(at, value == null ? null : value.longValue());
            }
            all.add(row);
        }
        return new Input(name, Types.ROW(types), all);
    }

    /** A relation of one column. */
    public static Input column(String name, TypeInformation<?> type, Object... values) {
        return new Input(
                name, Types.ROW(type), Arrays.stream(values).map(value -> Row.of(value)).toList());
    }
}
