package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;

/** What a step sees of the worker that runs it. Whatever it writes is flushed when it returns. */
@Internal
public interface Worker extends Sender {
    Workspace workspace();

    /** This worker's part of a table, in an order that does not depend on arrival. */
    PageStore read(Table table);

    Facts facts();

    OperatorCounts counts();

    /**
     * A value that follows from broadcast tables alone, and so is the same at every worker. It is
     * computed once for each key, and must not be changed.
     */
    <T> T derive(Object key, Class<T> type, Supplier<T> computation);
}
