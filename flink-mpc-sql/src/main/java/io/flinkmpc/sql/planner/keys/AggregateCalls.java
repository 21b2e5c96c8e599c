package io.flinkmpc.sql.planner.keys;

import java.util.List;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.flink.annotation.Internal;

/** Makes calls of aggregate functions, in a way that every version of Calcite has. */
@Internal
public final class AggregateCalls {
    private AggregateCalls() {}

    /** A call without DISTINCT, a filter or an order. */
    @SuppressWarnings("deprecation") // Its successors differ between Flink 1.20 and 2.x.
    public static AggregateCall of(
            SqlAggFunction function, List<Integer> arguments, RelDataType type) {
        return AggregateCall.create(
                function, false, false, false, arguments, -1, RelCollations.EMPTY, type, null);
    }
}
