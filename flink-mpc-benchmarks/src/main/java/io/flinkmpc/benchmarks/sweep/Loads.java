package io.flinkmpc.benchmarks.sweep;

import io.flinkmpc.Algorithm;
import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.benchmarks.sessions.EmptyFlinkJob;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.rounds.LocalRunner;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** Lists the join of an instance of binary relations and counts its load, in either of two ways. */
final class Loads {
    record Counted(long peakLoad, long out) {}

    private Loads() {}

    static Counted inProcess(Instance instance, int workers, Algorithm algorithm) {
        List<List<String>> relations =
                instance.relations().stream().map(instance::columns).toList();
        List<String> output = relations.stream().flatMap(List::stream).distinct().toList();
        JoinProblem problem =
                new JoinProblem(relations, output, false, List.of(), workers, algorithm.label());
        LocalRunner.Outcome outcome =
                new LocalRunner(Planner.plan(problem))
                        .run(
                                instance.relations().stream()
                                        .map(relation -> InstancePages.whole(instance, relation))
                                        .toList(),
                                page -> {});
        return new Counted(outcome.peakLoad(), outcome.out());
    }

    static Counted onFlink(Instance instance, int workers, Algorithm algorithm) throws Exception {
        StreamExecutionEnvironment environment = EmptyFlinkJob.environment();
        MpcJoin join = MpcJoin.of(instance.rule()).parallelism(workers).algorithm(algorithm);
        for (String relation : instance.relations()) {
            join =
                    join.input(
                            relation,
                            environment
                                    .fromSequence(0, 0)
                                    .flatMap(
                                            (Long only, Collector<Row> rows) ->
                                                    instance.generate(
                                                            relation,
                                                            0,
                                                            1,
                                                            pair ->
                                                                    rows.collect(
                                                                            Row.of(
                                                                                    pair[0],
                                                                                    pair[1]))),
                                            Types.ROW(Types.LONG, Types.LONG)));
        }
        MpcResult<Row> result = join.build();
        result.rows().sinkTo(new DiscardingSink<>()).setParallelism(workers);
        LoadReport report = result.report(environment.execute());
        return new Counted(report.peakLoad(), report.out());
    }
}
