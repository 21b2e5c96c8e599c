package io.flinkmpc.cli.output;

import java.io.IOException;

/** The client's side of writing a result. */
public interface OutputTarget {
    /** Produces every row and drops it. */
    OutputTarget NOWHERE = results -> results.write("discard", (task, messages) -> page -> {});

    /** Adds the writers to the job. */
    void attach(Results<?> results) throws IOException;

    /** Takes what the running job sends to the client, until the job ends. */
    default void receive() throws IOException {}

    /** Called if the job has failed. It throws if it can say better what became of the output. */
    default void explain(Throwable failure) throws IOException {}

    /** Called once the job has succeeded. */
    default void complete() throws IOException {}

    /** Called once no task is running, whatever the outcome. */
    default void release() {}
}
