package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads every split of a table into Java objects; decimals lose their trailing zeros. */
public final class TableRows {
    private TableRows() {}

    public static List<List<Object>> of(InputTable table) throws IOException {
        List<List<Object>> rows = new ArrayList<>();
        List<ColumnType> types = table.types();
        Object[] row = new Object[types.size()];
        TupleSink sink =
                (TupleSink)
                        Proxy.newProxyInstance(
                                TupleSink.class.getClassLoader(),
                                new Class<?>[] {TupleSink.class},
                                (proxy, method, arguments) -> {
                                    if (method.getName().equals("endTuple")) {
                                        rows.add(Arrays.asList(row.clone()));
                                    } else if (!method.getName().equals("needs")) {
                                        row[(int) arguments[0]] =
                                                value(method.getName(), arguments);
                                    }
                                    return true;
                                });
        for (TableSplit split : table.splits()) {
            split.read(types, sink);
        }
        return rows;
    }

    private static Object value(String setter, Object[] given) {
        return switch (setter) {
            case "setNull" -> null;
            case "setBytes" ->
                    new String(
                            (byte[]) given[1],
                            (int) given[2],
                            (int) given[3],
                            StandardCharsets.UTF_8);
            case "setUnscaled" ->
                    BigDecimal.valueOf((long) given[1], (int) given[2]).stripTrailingZeros();
            case "setObject" ->
                    given[1] instanceof BigDecimal decimal
                            ? decimal.stripTrailingZeros()
                            : given[1];
            case "setDate" -> LocalDate.ofEpochDay((long) given[1]);
            case "setTime" -> LocalTime.ofNanoOfDay((long) given[1]);
            case "setTimestamp" ->
                    LocalDateTime.ofEpochSecond((long) given[1], (int) given[2], ZoneOffset.UTC);
            default -> given[1];
        };
    }
}
