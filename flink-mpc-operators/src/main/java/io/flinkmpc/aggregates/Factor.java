package io.flinkmpc.aggregates;

import io.flinkmpc.spi.ColumnType;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * A column whose values an annotation is multiplied by.
 *
 * @param atom the atom that gives the values
 * @param column their position in its input
 * @param description names the column in a message
 */
@Internal
public record Factor(int atom, int column, ColumnType type, String description)
        implements Serializable {}
