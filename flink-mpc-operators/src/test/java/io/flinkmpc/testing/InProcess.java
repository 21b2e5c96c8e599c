package io.flinkmpc.testing;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.binding.RecordEncoder;
import io.flinkmpc.binding.RowDecoder;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.LocalRunner;
import io.flinkmpc.runtime.PageReader;
import io.flinkmpc.runtime.TaskContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** Runs a join with its types and aggregates in one thread, a hundred times faster than a job. */
public final class InProcess {
    private static final TaskContext TASK = new TaskContext(0, false, () -> false);

    private InProcess() {}

    public static List<Row> run(String rule, Input... inputs) throws Exception {
        return run(MpcJoin.of(rule), List.of(inputs));
    }

    public static List<Row> run(MpcJoin join, List<Input> inputs) throws Exception {
        List<Row> rows = new ArrayList<>();
        run(join, inputs, runner -> runner, new ListCollector<>(rows));
        return rows;
    }

    /** Runs with settings of the runner, and returns the loads. */
    public static LocalRunner.Outcome run(
            MpcJoin join,
            List<Input> inputs,
            UnaryOperator<LocalRunner> settings,
            Collector<Row> rows)
            throws Exception {
        return run(join, inputs, settings, bound -> bound.writer(RowDecoder::new).open(TASK, rows));
    }

    /** Runs for the loads alone. */
    public static LocalRunner.Outcome measure(MpcJoin join, List<Input> inputs) throws Exception {
        Function<BoundProgram, PageSink> discarding = bound -> page -> {};
        return run(join, inputs, runner -> runner, discarding);
    }

    private static LocalRunner.Outcome run(
            MpcJoin join,
            List<Input> inputs,
            UnaryOperator<LocalRunner> settings,
            Function<BoundProgram, PageSink> results)
            throws Exception {
        List<RecordEncoder<Row>> encoders =
                inputs.stream()
                        .map(input -> RecordEncoder.of(input.name(), input.type(), List.of()))
                        .toList();
        BoundProgram bound =
                join.plan(
                                encoders.stream().map(RecordEncoder::schema).toList(),
                                3,
                                new SerializerConfigImpl(),
                                new Configuration())
                        .bound();
        Map<Integer, Page> pages = new TreeMap<>();
        for (int index = 0; index < inputs.size(); index++) {
            RecordEncoder<Row> encoder = encoders.get(index);
            PageReader.Reading<Row> reading =
                    bound.reader(encoder.schema(), encoder).open(TASK, atom -> keep(pages, atom));
            for (Row row : inputs.get(index).rows()) {
                reading.read(row);
            }
            reading.finish();
        }
        return settings.apply(new LocalRunner(bound.physicalPlan().orElseThrow()))
                .run(List.copyOf(pages.values()), results.apply(bound));
    }

    private static PageSink keep(Map<Integer, Page> pages, int atom) {
        return page ->
                pages.computeIfAbsent(atom, unused -> new Page(page.width()))
                        .addRange(page, 0, page.rows());
    }
}
