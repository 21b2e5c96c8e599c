package io.flinkmpc.pages;

import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * The operations of a commutative semiring on encoded values (Hu and Yi, section 6).
 *
 * <p>NULL stands for the semiring's zero: it is neutral in {@link #plus} and absorbs in {@link
 * #times}. Both write their result over the first operand.
 */
@Internal
public interface Annotation extends Serializable {
    void plus(Column into, int row, Column from, int fromRow);

    void times(Column into, int row, Column from, int fromRow);
}
