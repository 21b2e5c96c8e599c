package io.flinkmpc.binding;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.runtime.PageWriter;
import io.flinkmpc.runtime.TaskContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/**
 * Writes the result of a dangling removal. A round has one output, so each surviving row travels in
 * an envelope: a row with a field for each atom, of which only its own is set.
 */
@Internal
public final class SurvivorWriter implements PageWriter<Row> {
    private static final long serialVersionUID = 1L;

    private final ArrayList<PageWriter<Row>> writers = new ArrayList<>();

    /** Takes the input of each atom. */
    public SurvivorWriter(List<Schema> atoms, SerializerConfig config) {
        for (Schema atom : atoms) {
            ResultLayout layout = new ResultLayout();
            layout.copyAll(atom, "");
            writers.add(
                    new ResultWriter<>(
                            layout.outcomes(), new RowDecoder(layout.columns()), config));
        }
    }

    @Override
    public TypeInformation<Row> type() {
        return Types.ROW(writers.stream().map(PageWriter::type).toArray(TypeInformation<?>[]::new));
    }

    @Override
    public PageSink open(TaskContext task, Collector<Row> out) {
        List<PageSink> sinks =
                IntStream.range(0, writers.size())
                        .mapToObj(
                                atom ->
                                        writers.get(atom)
                                                .open(
                                                        task,
                                                        new Envelopes(atom, writers.size(), out)))
                        .toList();
        return page -> {
            if (page.rows() > 0) {
                int atom = (int) page.column(0).word(0);
                sinks.get(atom).add(page.select(IntStream.range(1, page.width()).toArray()));
            }
        };
    }

    private record Envelopes(int atom, int atoms, Collector<Row> out) implements Collector<Row> {
        @Override
        public void collect(Row row) {
            Row envelope = new Row(atoms);
            envelope.setField(atom, row);
            out.collect(envelope);
        }

        @Override
        public void close() {
            out.close();
        }
    }
}
