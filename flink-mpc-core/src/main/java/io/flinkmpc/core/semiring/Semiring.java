package io.flinkmpc.core.semiring;

import java.io.Serializable;

/**
 * A commutative semiring. A join result's annotation is the product of its tuples' annotations, and
 * a group's is the sum over its results.
 *
 * <p>Both operations must be associative and commutative, {@code times} must distribute over {@code
 * plus}, and {@code zero} times anything must be {@code zero}: workers regroup and reorder freely.
 * Neither operation may change its arguments.
 *
 * @param <T> the type of the annotations
 */
public interface Semiring<T> extends Serializable {

    /** The identity of {@link #plus}. */
    T zero();

    /** The identity of {@link #times}. */
    T one();

    T plus(T left, T right);

    T times(T left, T right);
}
