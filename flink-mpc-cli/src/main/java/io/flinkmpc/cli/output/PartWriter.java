package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.spi.ResultPage;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import javax.annotation.Nullable;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.core.fs.FSDataOutputStream;

/**
 * Writes one task's part. Of the tasks without rows only the first has one, to show the columns.
 */
final class PartWriter implements RowWriter {
    private final Staging staging;
    private final Format format;
    private final List<TableColumn> columns;
    private final TaskInfo task;
    private final Consumer<byte[]> messages;
    @Nullable private Part part;

    private record Part(String name, FSDataOutputStream file, RowWriter rows) {}

    PartWriter(
            Staging staging,
            Format format,
            List<TableColumn> columns,
            TaskInfo task,
            Consumer<byte[]> messages) {
        this.staging = staging;
        this.format = format;
        this.columns = columns;
        this.task = task;
        this.messages = messages;
    }

    private Part part() throws IOException {
        if (part == null) {
            String name =
                    staging.partName(
                            task.getIndexOfThisSubtask(),
                            task.getAttemptNumber(),
                            format.extension());
            FSDataOutputStream file = staging.create(name);
            part = new Part(name, file, format.open(columns, file));
        }
        return part;
    }

    @Override
    public void write(ResultPage page) throws IOException {
        try {
            part().rows().write(page);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void finish() throws IOException {
        if (part == null && task.getIndexOfThisSubtask() > 0) {
            return;
        }
        try {
            Part last = part();
            last.rows().finish();
            long size = last.file().getPos();
            last.file().close();
            part = null;
            messages.accept(CommitOperator.message(last.name(), size));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private IOException failure(IOException cause) {
        return new IOException(
                "Cannot write " + DataFile.display(staging.target()) + ": " + cause.getMessage(),
                cause);
    }

    @Override
    public void close() throws IOException {
        if (part != null) {
            part.file().close();
        }
    }
}
