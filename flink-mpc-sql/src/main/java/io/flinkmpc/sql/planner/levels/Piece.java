package io.flinkmpc.sql.planner.levels;

import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.annotation.Internal;

/**
 * A node, flattened.
 *
 * @param columns the node's columns, over the wide row
 */
@Internal
public record Piece(Level level, List<RexNode> columns) {}
