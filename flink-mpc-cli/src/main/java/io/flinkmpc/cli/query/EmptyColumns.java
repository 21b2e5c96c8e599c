package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds types for the columns that have no values. They are text until a statement fails. Then one
 * column at a time gets another type, which it keeps while that changes the error.
 */
final class EmptyColumns<T> {
    private static final List<ColumnType> TYPES =
            List.of(ColumnType.BIGINT, ColumnType.TIMESTAMP, ColumnType.BOOLEAN);
    private static final int MOST_ATTEMPTS = 500;

    private final SqlWords words;
    private final Function<List<InputTable>, T> attempt;
    private final Set<String> errors = new HashSet<>();
    private int attempts;

    private EmptyColumns(String statement, Function<List<InputTable>, T> attempt) {
        this.words = new SqlWords(statement);
        this.attempt = attempt;
    }

    /**
     * The first attempt that succeeds.
     *
     * @throws QueryException the first one's, if none does
     */
    static <T> T adapt(
            List<InputTable> tables, String statement, Function<List<InputTable>, T> attempt) {
        try {
            return attempt.apply(tables);
        } catch (QueryException e) {
            return new EmptyColumns<>(statement, attempt).after(e, tables).orElseThrow(() -> e);
        }
    }

    private Optional<T> after(QueryException error, List<InputTable> tables) {
        if (!errors.add(String.valueOf(error.getMessage()))) {
            return Optional.empty();
        }
        for (List<InputTable> changed : changes(tables)) {
            if (attempts++ > MOST_ATTEMPTS) {
                break;
            }
            try {
                return Optional.of(attempt.apply(changed));
            } catch (QueryException e) {
                Optional<T> found = after(e, changed);
                if (found.isPresent()) {
                    return found;
                }
            }
        }
        return Optional.empty();
    }

    /** Each way to give one such column a type. */
    private List<List<InputTable>> changes(List<InputTable> tables) {
        List<List<InputTable>> changes = new ArrayList<>();
        for (ColumnType type : TYPES) {
            for (int at = 0; at < tables.size(); at++) {
                InputTable table = tables.get(at);
                Demand demand = words.demand(table.name());
                for (int index : demand.needed(table.names()).stream().toArray()) {
                    TableColumn column = table.columns().get(index);
                    if (column.adaptable() && words.mentions(table.name())) {
                        changes.add(
                                with(
                                        tables,
                                        at,
                                        table.with(with(table.columns(), index, column.as(type)))));
                    }
                }
            }
        }
        return changes;
    }

    private static <E> List<E> with(List<E> list, int index, E element) {
        List<E> changed = new ArrayList<>(list);
        changed.set(index, element);
        return changed;
    }
}
