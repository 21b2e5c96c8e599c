package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ResultColumn;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the columns of a result. A name that is taken gets {@code _2}, {@code _3} and so on. */
final class ResultLayout {
    private final Map<String, Outcome> columns = new LinkedHashMap<>();

    void add(String name, Outcome outcome) {
        String free = name;
        for (int suffix = 2; columns.containsKey(free); suffix++) {
            free = name + "_" + suffix;
        }
        columns.put(free, outcome);
    }

    /** Adds the engine's column at the same position. */
    void copy(String name, ColumnType type) {
        add(name, new Outcome.Copy(columns.size(), type));
    }

    void copyAll(Schema input, String prefix) {
        for (int column = 0; column < input.size(); column++) {
            copy(prefix + input.names().get(column), input.types().get(column));
        }
    }

    List<ResultColumn> columns() {
        return columns.entrySet().stream()
                .map(column -> new ResultColumn(column.getKey(), column.getValue().type()))
                .toList();
    }

    List<Outcome> outcomes() {
        return List.copyOf(columns.values());
    }
}
