package io.flinkmpc.rounds;

import org.apache.flink.annotation.Internal;

/** How much a join is expected to write, which decides how many tasks its round needs. */
@Internal
public enum Growth {
    /** No more than it reads. */
    NONE,
    /** However little it reads, at most a few times the input of the whole plan. */
    LIKE_THE_INPUT,
    ANY
}
