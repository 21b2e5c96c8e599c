package io.flinkmpc.cli.output;

import io.flinkmpc.spi.ResultPage;
import java.io.IOException;
import java.io.Serializable;
import java.util.function.Consumer;
import org.apache.flink.api.common.TaskInfo;

/** Takes the rows of one attempt of one task. */
public interface RowWriter {
    /** Writes rows. */
    void write(ResultPage page) throws IOException;

    /** Writes whatever is held back. It is not called after a failure. */
    default void finish() throws IOException {}

    /** Releases files, after {@link #finish} or after a failure. */
    default void close() throws IOException {}

    /** Opens a writer in a task. */
    @FunctionalInterface
    interface Factory extends Serializable {
        /** Opens the writer, which may send messages downstream. */
        RowWriter open(TaskInfo task, Consumer<byte[]> messages) throws IOException;
    }
}
