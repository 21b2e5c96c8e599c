package io.flinkmpc.sql.planner.nodes;

import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;

/** What one of our nodes does, in any phase of Flink's optimiser. */
interface Operator {
    /** Its name in EXPLAIN. */
    String name();

    /** What EXPLAIN shows after the name. */
    default Map<String, String> terms() {
        return Map.of();
    }

    /** Flink runs two nodes once if their inputs and their signatures are equal. */
    default String signature() {
        return "";
    }

    /** The number of its rows, by which Flink plans what is above it. */
    default double rows(List<RelNode> inputs, RelMetadataQuery metadata) {
        return metadata.getRowCount(inputs.get(0));
    }

    /** The execution node for a node of the physical plan, whose inputs are final. */
    ExecNode<?> toExecNode(RelNode physical);
}
