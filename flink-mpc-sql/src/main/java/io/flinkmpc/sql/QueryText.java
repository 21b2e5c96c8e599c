package io.flinkmpc.sql;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.SqlPlaces;
import io.flinkmpc.sql.bridge.StatementReader;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.Nullable;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.internal.TableEnvironmentImpl;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.operations.QueryOperation;

/** Has a text parsed and validated, if need be with its names in another case. */
final class QueryText {
    private final StatementReader reader;
    private final String sql;

    /** A text, and either what it does or its fault. */
    private record Attempt(String text, @Nullable Operation operation, @Nullable SqlFault fault) {}

    QueryText(StatementReader reader, String sql) {
        if (sql.isBlank()) {
            throw new QueryException("The query is empty");
        }
        this.reader = reader;
        this.sql = sql;
    }

    static Table tableOf(TableEnvironment tables, Operation operation) {
        if (!(operation instanceof QueryOperation query)) {
            throw new QueryException("The statement is not a query");
        }
        return ((TableEnvironmentImpl) tables).createTable(query);
    }

    Operation resolve() {
        return operationOf(attempt(sql));
    }

    /** A name is a column as it is written, else a column in another case, else an alias. */
    Operation resolveIgnoringCase() {
        Attempt attempt = attempt(sql);
        Spellings spellings = null;
        Set<String> tried = new HashSet<>();
        while (attempt.fault() != null) {
            SqlFault fault = attempt.fault();
            Attempt next = attempt;
            if (fault.unknownName().isPresent() && spellings == null) {
                spellings = reader.spellings(sql);
                attempt = spellings.text().equals(sql) ? attempt : attempt(spellings.text());
                continue;
            } else if (fault.unknownName().isPresent() && spellings != null) {
                next = respell(attempt, fault, spellings);
            }
            if (!next.text().equals(attempt.text()) && tried.add(next.text())) {
                attempt = next;
            } else if (fault.refusesColumn()
                    && reader.takeAsAlias(attempt.text(), fault.offset())) {
                attempt = attempt(attempt.text());
            } else {
                break;
            }
        }
        return operationOf(attempt);
    }

    /** Tries each spelling of an unknown name, so that the validator's own scopes decide. */
    private Attempt respell(Attempt failed, SqlFault fault, Spellings spellings) {
        String name = fault.unknownName().orElse("");
        Set<String> candidates = new TreeSet<>(spellings.known().getOrDefault(name, Set.of()));
        candidates.addAll(fault.proposals());
        Map<String, Attempt> found = new LinkedHashMap<>();
        for (String candidate : candidates) {
            String text = SqlPlaces.respell(failed.text(), fault.offset(), name, candidate);
            Attempt next = text.equals(failed.text()) ? failed : attempt(text);
            SqlFault still = next.fault();
            if (still == null
                    || still.offset() != fault.offset()
                    || still.unknownName().isEmpty()) {
                found.put("'" + candidate + "'", next);
            }
        }
        if (found.size() > 1) {
            String choices = String.join(" or ", found.keySet());
            throw QueryException.at(sql, fault.offset(), "'" + name + "' is ambiguous: " + choices);
        }
        return found.values().stream().findFirst().orElse(failed);
    }

    private Attempt attempt(String text) {
        try {
            return new Attempt(text, reader.read(text), null);
        } catch (SqlParserException
                | ValidationException
                | TableException
                | IllegalArgumentException e) {
            return new Attempt(text, null, SqlFault.of(e, text));
        }
    }

    private Operation operationOf(Attempt attempt) {
        if (attempt.fault() != null) {
            throw attempt.fault().toException(sql);
        }
        return Objects.requireNonNull(attempt.operation());
    }
}
