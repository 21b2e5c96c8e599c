package io.flinkmpc.core.query;

import org.apache.flink.annotation.Internal;

/** How a group of clauses is joined to those before it. */
@Internal
public enum Role {
    /** An inner join. */
    INNER,
    /** A left join: a row with no match stays, with NULL for the group's own variables. */
    OPTIONAL,
    /** A full join. A shared variable has the value of whichever side is there. */
    FULL,
    /** An anti join: only the rows with no match stay. */
    NOT,
    /** A semi-join: the rows with a match stay, once each. */
    EXISTS;

    /** Whether the group only keeps or drops rows, and so gives them no variables. */
    public boolean filters() {
        return this == NOT || this == EXISTS;
    }
}
