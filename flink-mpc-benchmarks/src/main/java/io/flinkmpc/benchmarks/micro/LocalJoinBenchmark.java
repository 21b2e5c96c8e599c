package io.flinkmpc.benchmarks.micro;

import io.flinkmpc.benchmarks.sweep.InstancePages;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.HeapWorkspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** Milliseconds for one worker to index 300,000 tuples and list their join. */
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class LocalJoinBenchmark extends MicroBenchmark {
    private static final long IN = 300_000;
    private static final long BUDGET_BYTES = 256 << 20;

    /** The local join is Yannakakis for the first, and worst-case optimal for the second. */
    public enum Query {
        LINE3,
        TRIANGLE
    }

    @Param public Query query = Query.LINE3;

    @Param({"100000", "10000000"})
    public long out;

    private final List<PageStore> stores = new ArrayList<>();
    private final List<List<String>> relations = new ArrayList<>();

    @Setup
    public void generate() {
        Instance instance =
                query == Query.LINE3
                        ? Instances.randomLine3(IN, out, 1)
                        : Instances.triangle(IN, out, 1);
        HeapWorkspace workspace = new HeapWorkspace(BUDGET_BYTES);
        for (String relation : instance.relations()) {
            PageStore store = new PageStore(workspace, instance.columns(relation).size());
            PageBuffer appender = store.appender();
            appender.add(InstancePages.whole(instance, relation));
            appender.flush();
            stores.add(store);
            relations.add(instance.columns(relation));
        }
    }

    @Benchmark
    public void join(Blackhole results) {
        List<List<Label>> columns = relations.stream().map(Label::attributes).toList();
        List<Label> output = columns.stream().flatMap(List::stream).distinct().toList();
        new LocalJoin(new JoinShape(columns, Map.of(), output)).run(stores, results::consume);
    }
}
