package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import javax.annotation.Nullable;

/**
 * What a measured process found for one query.
 *
 * @param answer absent if the query passed the cap
 * @param leftToFlink whether flink-mpc handed one of the query's joins to Flink
 * @param taskLoad absent unless the request asked for it
 */
public record Response(
        long jobMillis, @Nullable Answer answer, boolean leftToFlink, @Nullable TaskLoad taskLoad)
        implements Serializable {}
