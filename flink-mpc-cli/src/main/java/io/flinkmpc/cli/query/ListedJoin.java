package io.flinkmpc.cli.query;

import io.flinkmpc.sql.bridge.SplitQuery;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * A join whose rows a job goes through one by one.
 *
 * @param name that of its rule
 * @param reason why there is no shorter way
 * @param countedRows about how many rows it has at least, by the accumulators of a running job
 */
public record ListedJoin(
        String name, String reason, ToDoubleFunction<Map<String, Object>> countedRows) {
    /** Those among the joins of SQL. */
    public static List<ListedJoin> among(List<SplitQuery.Part> parts) {
        return parts.stream()
                .flatMap(
                        part ->
                                part
                                        .materialised()
                                        .map(
                                                reason ->
                                                        new ListedJoin(
                                                                part.rule().name(),
                                                                reason,
                                                                part.runs()::countedRows))
                                        .stream())
                .toList();
    }
}
