package io.flinkmpc.spi;

import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * One column of a result.
 *
 * <p>A variable has the type of the first column that binds it. {@code count} is BIGINT, {@code
 * avg} is DOUBLE, and {@code min} and {@code max} keep their argument's type. A {@code sum} is
 * DOUBLE if a factor is floating, else DECIMAL of any precision if a factor is a decimal, else
 * BIGINT.
 *
 * @param name its name in {@code Rule.columnNames()}, such as {@code a} or {@code count}
 * @param type the type of its values
 */
@Internal
public record ResultColumn(String name, ColumnType type) implements Serializable {
    private static final long serialVersionUID = 1L;
}
