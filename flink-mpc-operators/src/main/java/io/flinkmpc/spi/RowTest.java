package io.flinkmpc.spi;

import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/** The code of a predicate that a rule names by a label. Each task has its own copy. */
@Internal
@FunctionalInterface
public interface RowTest extends Serializable {
    /**
     * Clears the mark of each row for which the predicate is not true. Rows whose mark is already
     * clear need not be looked at.
     *
     * @param rows a column for each of its variables, with the type of that variable's first use
     */
    void check(ResultPage rows, boolean[] passes);
}
