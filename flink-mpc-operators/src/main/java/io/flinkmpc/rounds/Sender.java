package io.flinkmpc.rounds;

import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.PageSink;
import org.apache.flink.annotation.Internal;

/** What a pipe sees of the task that runs it: a scan of an input, or a worker. */
@Internal
public interface Sender {
    /** This task's number, from 0. */
    int index();

    /** The number of tasks that do the same work on other tuples. */
    int senders();

    /** The number of workers, p. */
    int count();

    /** The bytes that it may hold on the heap. */
    long budget();

    /** Writes to a local, broadcast or result table. A scan spreads local tuples round-robin. */
    PageSink write(Table table);

    /** Writes to a sent table; the targets are workers. */
    Fanout send(Table table);
}
