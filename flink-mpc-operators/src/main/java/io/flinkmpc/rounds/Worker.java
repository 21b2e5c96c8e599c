package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;

/** What a step sees of the worker that runs it. Whatever it writes is flushed when it returns. */
@Internal
public interface Worker {
    /** This worker's number, from 0. */
    int index();

    /** The number of workers, p. */
    int count();

    Workspace workspace();

    /** This worker's part of a table, in an order that does not depend on arrival. */
    PageStore read(Table table);

    /** Writes to a local, broadcast or result table. */
    PageSink write(Table table);

    /** Writes to a sent table; the targets are workers. */
    Fanout send(Table table);

    Facts facts();

    /**
     * A value that follows from broadcast tables alone, and so is the same at every worker. It is
     * computed once for each key, and must not be changed.
     */
    <T> T derive(Object key, Class<T> type, Supplier<T> computation);
}
