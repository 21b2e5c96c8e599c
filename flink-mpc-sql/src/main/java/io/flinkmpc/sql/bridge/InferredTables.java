package io.flinkmpc.sql.bridge;

import org.apache.flink.annotation.Internal;

/** How a catalog tells the planner of tables whose types were inferred from their files. */
@Internal
public final class InferredTables {
    /**
     * The option that marks such a table. It names a database of the same catalog, in which a table
     * of the same name has the same n columns and then n more: each as the file spells it. That
     * table has the option too.
     */
    public static final String SPELLED_IN = "spelled-in";

    /**
     * The length of a VARCHAR that holds timestamps with zones. Being part of the type, it follows
     * the column through views, subqueries and aggregates.
     */
    public static final int ZONED_LENGTH = Integer.MAX_VALUE - 1;

    private InferredTables() {}
}
