package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.SideInputs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.streaming.api.operators.AbstractInput;
import org.apache.flink.streaming.api.operators.AbstractStreamOperatorFactory;
import org.apache.flink.streaming.api.operators.AbstractStreamOperatorV2;
import org.apache.flink.streaming.api.operators.BoundedMultiInput;
import org.apache.flink.streaming.api.operators.Input;
import org.apache.flink.streaming.api.operators.InputSelectable;
import org.apache.flink.streaming.api.operators.InputSelection;
import org.apache.flink.streaming.api.operators.MultipleInputStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.IOUtils;
import org.apache.flink.util.OutputTag;

/**
 * The operator of a {@link SourceTask}. Its inputs are the sources, the awaited streams, and the
 * side inputs of each scan that has any. It reads the sources last.
 */
final class SourceTaskOperator extends AbstractStreamOperatorV2<Tuple3<Integer, Integer, Block>>
        implements MultipleInputStreamOperator<Tuple3<Integer, Integer, Block>>,
                BoundedMultiInput,
                InputSelectable {
    private static final long serialVersionUID = 1L;

    private final Factory spec;
    private final FlinkTask task;
    private final InnerOperators inner;
    private final InputSelection others;
    private final InputSelection sources;

    /** By input, what its records go to. */
    private final RecordSink[] sinks;

    private final List<SideInputs> sides = new ArrayList<>();
    private final List<ScanTask<?>> running = new ArrayList<>();
    private @Nullable SpillingWorkspace workspace;
    private int ended;

    /**
     * One scan of the task.
     *
     * @param ways one for each source
     * @param relayed whether its blocks go to the shared output, and not to outputs of its own
     */
    record Scan(
            Deployment deployment,
            PageReader<?> reader,
            List<Way> ways,
            boolean waits,
            boolean relayed)
            implements Serializable {}

    /** A {@link SourceChain.Path}, as a task gets it. */
    record Way(List<StreamOperatorFactory<?>> operators, @Nullable EarlyFilter.Keys keys)
            implements Serializable {}

    /** Takes scans until the job is submitted. */
    static final class Factory
            extends AbstractStreamOperatorFactory<Tuple3<Integer, Integer, Block>> {
        private static final long serialVersionUID = 1L;

        /** For each source, the operators that follow it for all scans. */
        private final ArrayList<List<StreamOperatorFactory<?>>> sources;

        private final int awaited;
        private final ArrayList<Scan> scans = new ArrayList<>();

        Factory(List<List<StreamOperatorFactory<?>>> sources, int awaited) {
            this.sources = new ArrayList<>(sources);
            this.awaited = awaited;
        }

        /** Returns the scan's number. */
        int add(Scan scan) {
            scans.add(scan);
            return scans.size() - 1;
        }

        private int inputs() {
            return sources.size() + awaited + (int) scans.stream().filter(Scan::waits).count();
        }

        @Override
        @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Flink's signature.
        public <S extends StreamOperator<Tuple3<Integer, Integer, Block>>> S createStreamOperator(
                StreamOperatorParameters<Tuple3<Integer, Integer, Block>> parameters) {
            return (S) new SourceTaskOperator(this, parameters);
        }

        @Override
        @SuppressWarnings("rawtypes") // Flink's signature.
        public Class<? extends StreamOperator> getStreamOperatorClass(ClassLoader loader) {
            return SourceTaskOperator.class;
        }
    }

    private SourceTaskOperator(
            Factory spec, StreamOperatorParameters<Tuple3<Integer, Integer, Block>> parameters) {
        super(parameters, spec.inputs());
        this.spec = spec;
        this.task = new FlinkTask(parameters.getContainingTask(), config, getRuntimeContext());
        this.inner = new InnerOperators(parameters);
        this.sinks = new RecordSink[spec.inputs()];
        Arrays.fill(sinks, new RecordSink(record -> {}));
        this.sources = select(0, spec.sources.size());
        this.others = select(spec.sources.size(), sinks.length);
    }

    /** The output of a scan to a stage. */
    static OutputTag<Block> tag(int scan, int to) {
        return new OutputTag<>(scan + " to " + to, BlockType.INSTANCE);
    }

    private InputSelection select(int from, int to) {
        InputSelection.Builder selection = new InputSelection.Builder();
        IntStream.rangeClosed(from + 1, to).forEach(selection::select);
        return from == to ? InputSelection.ALL : selection.build(sinks.length);
    }

    @Override
    public void open() throws Exception {
        super.open();
        task.requireBatchJob();
        workspace = task.workspace(spec.scans.get(0).deployment);
        int input = spec.sources.size() + spec.awaited;
        for (Scan scan : spec.scans) {
            SideInputs own = new SideInputs(scan.deployment.program().plan(), workspace);
            sides.add(own);
            if (scan.waits) {
                sinks[input++] = new RecordSink(record -> own.accept((Block) record.getValue()));
            }
        }
        startIfReady();
    }

    private void startIfReady() throws Exception {
        if (ended != sinks.length - spec.sources.size()) {
            return;
        }
        for (Scan scan : spec.scans) {
            int number = running.size();
            ObjIntConsumer<Block> outputs =
                    scan.relayed
                            ? (block, to) ->
                                    output.collect(new StreamRecord<>(Tuple3.of(number, to, block)))
                            : (block, to) ->
                                    output.collect(tag(number, to), new StreamRecord<>(block));
            // A join in the scan holds its tables beside the tuples that all scans have collected.
            running.add(
                    new ScanTask<>(
                            scan.deployment,
                            scan.reader,
                            task.context(),
                            getRuntimeContext(),
                            task.slots() * 2 * spec.scans.size(),
                            outputs,
                            sides.get(number)));
        }
        for (int source = 0; source < spec.sources.size(); source++) {
            List<RecordSink> scans = new ArrayList<>();
            for (Scan scan : spec.scans) {
                scans.add(along(scan.ways.get(source), running.get(scans.size()), scan.waits));
            }
            sinks[source] = inner.before(RecordSink.toAll(scans), spec.sources.get(source));
        }
    }

    private RecordSink along(Way way, ScanTask<?> scan, boolean hasFilters) throws Exception {
        if (way.keys == null || !hasFilters) {
            return inner.before(into(scan), way.operators);
        }
        int early = way.keys.afterOperators();
        RecordSink rest =
                inner.before(into(scan), way.operators.subList(early, way.operators.size()));
        return inner.before(
                EarlyFilter.before(rest, scan, way.keys), way.operators.subList(0, early));
    }

    @SuppressWarnings("unchecked") // The stream that this stands for was typed.
    private static <T> RecordSink into(ScanTask<T> scan) {
        return new RecordSink(record -> scan.read((T) record.getValue()));
    }

    @Override
    @SuppressWarnings("rawtypes") // Flink's signature.
    public List<Input> getInputs() {
        return IntStream.range(0, sinks.length).<Input>mapToObj(this::input).toList();
    }

    @SuppressWarnings("unchecked") // Of a method that the class inherits.
    private Input<Object> input(int index) {
        return new AbstractInput<Object, Tuple3<Integer, Integer, Block>>(this, index + 1) {
            @Override
            public void processElement(StreamRecord<Object> record) throws Exception {
                sinks[index].next().accept(record);
            }

            /** A watermark would overtake the rows that are held back, and make them all late. */
            @Override
            public void processWatermark(Watermark watermark) {}
        };
    }

    @Override
    public InputSelection nextSelection() {
        return running.isEmpty() ? others : sources;
    }

    @Override
    public void endInput(int id) throws Exception {
        if (++ended < sinks.length) {
            startIfReady();
        } else {
            inner.finish();
            running.forEach(ScanTask::finish);
        }
    }

    /** Flink calls this after success, failure and cancellation alike. */
    @Override
    public void close() throws Exception {
        IOUtils.closeAll(inner::close, workspace, super::close);
    }
}
