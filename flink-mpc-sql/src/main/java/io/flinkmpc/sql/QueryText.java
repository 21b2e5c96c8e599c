package io.flinkmpc.sql;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.SqlPlaces;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.Nullable;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;

/** Has Flink parse and validate a text, if need be with its names in another case. */
final class QueryText {
    private final StreamTableEnvironment tables;
    private final String sql;

    /** A text, and either its table or its fault. */
    private record Attempt(String text, @Nullable Table table, @Nullable SqlFault fault) {}

    QueryText(StreamTableEnvironment tables, String sql) {
        if (sql.isBlank()) {
            throw new QueryException("The query is empty");
        }
        this.tables = tables;
        this.sql = sql;
    }

    Table resolve() {
        return tableOf(attempt(sql));
    }

    Table resolveIgnoringCase(PlannerBridge bridge) {
        Attempt attempt = attempt(sql);
        if (attempt.fault() == null || attempt.fault().unknownName().isEmpty()) {
            return tableOf(attempt);
        }
        Spellings spellings = bridge.spellings(sql);
        attempt = attempt(spellings.text());
        Set<String> tried = new HashSet<>();
        while (attempt.fault() != null && tried.add(attempt.text())) {
            attempt = respell(attempt, attempt.fault(), spellings);
        }
        return tableOf(attempt);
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
            return new Attempt(text, tables.sqlQuery(text), null);
        } catch (SqlParserException
                | ValidationException
                | TableException
                | IllegalArgumentException e) {
            return new Attempt(text, null, SqlFault.of(e, text));
        }
    }

    private Table tableOf(Attempt attempt) {
        if (attempt.fault() != null) {
            throw attempt.fault().toException(sql);
        }
        return Objects.requireNonNull(attempt.table());
    }
}
