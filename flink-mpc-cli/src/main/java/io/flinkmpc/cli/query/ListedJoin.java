package io.flinkmpc.cli.query;

import io.flinkmpc.MpcResult;
import io.flinkmpc.sql.bridge.SplitQuery;
import java.util.List;

/**
 * A join whose rows a job goes through one by one.
 *
 * @param name that of its rule
 * @param reason why there is no shorter way
 */
public record ListedJoin(String name, String reason, MpcResult<?> result) {
    /** Those among the joins of SQL. */
    public static List<ListedJoin> among(List<SplitQuery.Part> parts) {
        return parts.stream()
                .flatMap(
                        part ->
                                part
                                        .listing()
                                        .map(
                                                reason ->
                                                        new ListedJoin(
                                                                part.join().rule().name(),
                                                                reason,
                                                                part.result()))
                                        .stream())
                .toList();
    }
}
