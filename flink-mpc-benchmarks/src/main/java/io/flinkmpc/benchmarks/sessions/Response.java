package io.flinkmpc.benchmarks.sessions;

import java.io.Serializable;
import javax.annotation.Nullable;

/**
 * What a measured process found.
 *
 * @param answer absent if the query passed the cap
 * @param taskLoad absent unless the request asked for it
 */
public record Response(long jobMillis, @Nullable Answer answer, @Nullable TaskLoad taskLoad)
        implements Serializable {}
