package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.runtime.PageWriter;
import io.flinkmpc.runtime.TaskContext;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.values.JavaValues;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;
import org.apache.flink.util.function.ThrowingRunnable;

/**
 * Gives the engine's result pages their types, and passes them to a decoder.
 *
 * @param <T> the type of the records
 */
final class ResultWriter<T> implements PageWriter<T> {
    private static final long serialVersionUID = 1L;

    private final Outcome[] outcomes;
    private final JavaValues[] objects;
    private final ResultDecoder<T> decoder;

    ResultWriter(List<Outcome> outcomes, ResultDecoder<T> decoder, SerializerConfig config) {
        this.outcomes = outcomes.toArray(Outcome[]::new);
        this.decoder = decoder;
        this.objects =
                outcomes.stream()
                        .map(outcome -> new JavaValues(outcome.type(), config))
                        .toArray(JavaValues[]::new);
    }

    @Override
    public TypeInformation<T> type() {
        return decoder.type();
    }

    @Override
    public PageSink open(TaskContext task, Collector<T> out) {
        TypedPage typed = new TypedPage(outcomes, objects);
        decoder.open(task.objectReuse());
        boolean takesRuns = decoder.takesRuns();
        int[] copied =
                takesRuns
                        ? Arrays.stream(outcomes)
                                .mapToInt(outcome -> ((Outcome.Copy) outcome).column())
                                .toArray()
                        : new int[0];
        return new PageSink() {
            @Override
            public void add(Page page) {
                if (takesRuns) {
                    addRuns(Runs.of(page));
                } else if (page.rows() > 0) {
                    typed.show(page);
                    ThrowingRunnable.unchecked(() -> decoder.decode(typed, out)).run();
                }
            }

            @Override
            public boolean takesRuns() {
                return takesRuns;
            }

            @Override
            public void addRuns(Runs runs) {
                decoder.decodeRuns(runs.select(copied));
            }

            @Override
            public void flush() {
                ThrowingRunnable.unchecked(() -> decoder.finish(out)).run();
            }
        };
    }
}
