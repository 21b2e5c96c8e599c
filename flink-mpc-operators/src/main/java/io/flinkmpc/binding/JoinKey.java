package io.flinkmpc.binding;

import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * The columns on which one atom meets another.
 *
 * @param positions those of the columns in the input
 * @param columns their names
 * @param attributes what the plan calls them
 * @param dropsNulls whether the scan drops a row that has NULL in one of them
 */
@Internal
public record JoinKey(
        String relation,
        List<Integer> positions,
        List<String> columns,
        List<String> attributes,
        boolean dropsNulls)
        implements Serializable {}
