package io.flinkmpc.sql.csv;

import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.FileSource;
import org.apache.flink.connector.file.src.FileSourceSplit;
import org.apache.flink.connector.file.src.reader.BulkFormat;
import org.apache.flink.connector.file.src.util.CheckpointedPosition;
import org.apache.flink.connector.file.src.util.IteratorResultIterator;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * A format whose one record is the file's URI. Flink finds the files and hands them out as it would
 * for the table, and the next operator parses each in the task's own thread.
 */
final class FileNames implements BulkFormat<String, FileSourceSplit> {
    private static final long serialVersionUID = 1L;

    /** Starting a task takes about as long as parsing this much. */
    private static final double BYTES_FOR_A_TASK = 1 << 20;

    static DataStream<String> under(
            String path, String name, StreamExecutionEnvironment environment) {
        Path folder = new Path(path);
        DataStreamSource<String> names =
                environment.fromSource(
                        FileSource.forBulkFileFormat(new FileNames(), folder).build(),
                        WatermarkStrategy.noWatermarks(),
                        name,
                        Types.STRING);
        fewerTasksThanFiles(folder)
                .filter(tasks -> tasks < environment.getParallelism())
                .ifPresent(names::setParallelism);
        return names;
    }

    /** For a folder of small files, where Flink would start a task for each. */
    private static Optional<Integer> fewerTasksThanFiles(Path folder) {
        try {
            FileStatus[] files = folder.getFileSystem().listStatus(folder);
            if (files == null || Stream.of(files).anyMatch(FileStatus::isDir)) {
                return Optional.empty();
            }
            double tasks =
                    1
                            + Math.ceil(
                                    (double) Stream.of(files).mapToLong(FileStatus::getLen).sum()
                                            / BYTES_FOR_A_TASK);
            return tasks < files.length ? Optional.of((int) tasks) : Optional.empty();
        } catch (IOException notVisibleToTheClient) {
            return Optional.empty();
        }
    }

    @Override
    public Reader<String> createReader(Configuration configuration, FileSourceSplit split) {
        return new Once(split.path().toUri().toString());
    }

    @Override
    public Reader<String> restoreReader(Configuration configuration, FileSourceSplit split) {
        boolean done =
                split.getReaderPosition().filter(at -> at.getRecordsAfterOffset() > 0).isPresent();
        return done ? new Once(null) : createReader(configuration, split);
    }

    @Override
    public boolean isSplittable() {
        return false;
    }

    @Override
    public TypeInformation<String> getProducedType() {
        return Types.STRING;
    }

    private static final class Once implements Reader<String> {
        @Nullable private String name;

        Once(@Nullable String name) {
            this.name = name;
        }

        @Override
        @Nullable
        public RecordIterator<String> readBatch() {
            String next = name;
            name = null;
            return next == null
                    ? null
                    : new IteratorResultIterator<>(
                            List.of(next).iterator(), CheckpointedPosition.NO_OFFSET, 0);
        }

        @Override
        public void close() {}
    }
}
