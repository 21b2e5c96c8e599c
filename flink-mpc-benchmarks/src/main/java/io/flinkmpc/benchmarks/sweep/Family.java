package io.flinkmpc.benchmarks.sweep;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;

/** The line-3 instances of the sweep, in which OUT grows with the square of a parameter τ. */
public enum Family {
    /** The lower-bound instance of Hu and Yi, section 4.3. */
    RANDOM("random instance"),
    /** The instance of section 4.1 on which every join order is bad. */
    TWO_SIDED("two-sided instance");

    private static final long SEED = 1;

    private final String title;

    Family(String title) {
        this.title = title;
    }

    /** The name in charts. */
    public String title() {
        return title;
    }

    /** The instance with OUT = τ² · IN / 3, as nearly as the construction allows. */
    Instance instance(long in, int tau) {
        long out = in / 3 * tau * tau;
        return this == RANDOM
                ? Instances.randomLine3(in, out, SEED)
                : Instances.twoSided(in, out, SEED);
    }
}
