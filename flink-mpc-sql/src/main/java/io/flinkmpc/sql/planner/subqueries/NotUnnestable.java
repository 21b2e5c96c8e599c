package io.flinkmpc.sql.planner.subqueries;

/** A subquery has an operator that only Flink's own rules may know how to unnest. */
final class NotUnnestable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    NotUnnestable(Object cause) {
        super("Cannot unnest " + cause, null, false, false);
    }
}
