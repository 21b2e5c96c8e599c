package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.TableColumn;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.CloseableIterator;

/**
 * Prints rows as they are made. Tasks in this process write to the stream themselves; those of a
 * cluster send blocks of lines to the client. The header waits for the first row, or for success.
 */
public final class StandardOutput implements OutputTarget {
    /** Lets tasks, which are given copies of everything else, find the one stream. */
    private static final Map<String, StandardOutput> ATTACHED = new ConcurrentHashMap<>();

    private final String id = UUID.randomUUID().toString();
    private final OutputStream stream;
    private final CsvFormat format;
    private final boolean tasksInProcess;
    private final Runnable beforeFirstByte;
    private CloseableIterator<byte[]> remoteBlocks = CloseableIterator.empty();
    private byte[] header = new byte[0];
    private boolean started;

    /** Thrown when whoever read the output has had enough, as {@code head} does. */
    public static final class ReaderGone extends IOException {
        private static final long serialVersionUID = 1L;

        ReaderGone(IOException cause) {
            super("Standard output was closed", cause);
        }
    }

    /** Prints to a stream, which stays open. */
    public StandardOutput(
            OutputStream stream,
            CsvFormat format,
            boolean tasksInProcess,
            Runnable beforeFirstByte) {
        this.stream = stream;
        this.format = format;
        this.tasksInProcess = tasksInProcess;
        this.beforeFirstByte = beforeFirstByte;
    }

    @Override
    public void attach(Results<?> results) {
        header = format.header(results.columns());
        if (tasksInProcess) {
            ATTACHED.put(id, this);
            results.write("print", printers(id, results.columns(), format));
        } else {
            DataStream<byte[]> blocks = results.write("print", senders(results.columns(), format));
            remoteBlocks = blocks.collectAsync();
        }
    }

    private static RowWriter.Factory printers(
            String id, List<TableColumn> columns, CsvFormat format) {
        return (task, messages) -> {
            StandardOutput output = Objects.requireNonNull(ATTACHED.get(id));
            if (task.getAttemptNumber() > 0 && output.hasStarted()) {
                throw new IOException("A task restarted after rows were printed. Write with -o");
            }
            return new CsvWriter(columns, format, output::print);
        };
    }

    private static RowWriter.Factory senders(List<TableColumn> columns, CsvFormat format) {
        return (task, messages) ->
                new CsvWriter(
                        columns,
                        format,
                        (bytes, length) -> messages.accept(Arrays.copyOf(bytes, length)));
    }

    @Override
    public void receive() throws IOException {
        while (remoteBlocks.hasNext()) {
            byte[] block = remoteBlocks.next();
            print(block, block.length);
        }
    }

    @Override
    public void complete() throws IOException {
        print(header, 0);
    }

    @Override
    public void release() {
        ATTACHED.remove(id);
    }

    private synchronized boolean hasStarted() {
        return started;
    }

    private synchronized void print(byte[] bytes, int length) throws IOException {
        try {
            if (!started) {
                started = true;
                beforeFirstByte.run();
                stream.write(header);
            }
            stream.write(bytes, 0, length);
            stream.flush();
        } catch (IOException e) {
            if (String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT).contains("pipe")) {
                throw new ReaderGone(e);
            }
            throw new IOException("Cannot write to standard output: " + e.getMessage(), e);
        }
    }
}
