package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.QueryException;
import java.util.function.LongPredicate;

/** The checks and the searches with which a construction meets a wanted IN and OUT. */
final class Feasibility {

    private Feasibility() {}

    static void checkIn(long in, long least) {
        if (in < least || in > Instances.MAX_IN) {
            throw new QueryException(
                    "IN = %s is not feasible for this instance: it must be from %s to %s"
                            .formatted(in, least, Instances.MAX_IN));
        }
    }

    static void checkOut(long in, long out, long least, long most) {
        if (out < least || out > most) {
            throw new QueryException(
                    "OUT = %s is not feasible for this instance: at IN = %s it must be from %s to %s"
                            .formatted(out, in, least, most));
        }
    }

    /** The first value of a range at which a monotone condition holds, else its last value. */
    static long first(long from, long to, LongPredicate condition) {
        long low = from;
        long high = to;
        while (low < high) {
            long middle = low + (high - low) / 2;
            if (condition.test(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
