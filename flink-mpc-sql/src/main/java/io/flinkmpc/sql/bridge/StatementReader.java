package io.flinkmpc.sql.bridge;

import org.apache.flink.annotation.Internal;
import org.apache.flink.table.operations.Operation;

/** Parses and validates one statement, whose names may be tried in several cases. */
@Internal
public interface StatementReader {

    /** What the statement does. A wrong one gets an exception of Flink's, with line and column. */
    Operation read(String text);

    /**
     * From now on takes the name at an offset, which has failed as a column, as an alias of its
     * select list.
     *
     * @return false if it cannot be one, or is one already
     */
    boolean takeAsAlias(String text, int offset);

    /** Finds the names that the statement, which must parse, can refer to. */
    Spellings spellings(String text);
}
