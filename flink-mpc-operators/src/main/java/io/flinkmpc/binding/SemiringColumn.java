package io.flinkmpc.binding;

import io.flinkmpc.core.semiring.Semiring;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/** A result column that a user's semiring aggregates. */
@Internal
public record SemiringColumn<T>(String name, Semiring<T> semiring, TypeInformation<T> type) {}
