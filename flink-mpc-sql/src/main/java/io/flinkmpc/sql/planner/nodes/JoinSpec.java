package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.sql.rows.RowDataDecoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;

/**
 * All that decides the rows of a join, apart from its inputs.
 *
 * @param rule whose relations are the inputs, in the order of their first atoms
 * @param columnNames those of each input as the query writes them, for reports and errors
 * @param tests the code of the rule's tests, by label
 * @param ranking the order of the rows, if only the first are needed
 * @param broadcast the relations that a hint names, which changes only the plan
 */
@Internal
public record JoinSpec(
        Rule rule,
        List<List<String>> columnNames,
        Map<String, Test> tests,
        Optional<Ranking> ranking,
        Output<?> output,
        List<String> broadcast) {

    /**
     * The code of a test.
     *
     * @param signature equal only for tests that do the same
     */
    public record Test(RowTest code, String signature) {}

    /**
     * How the rule's result becomes the node's rows.
     *
     * @param finish adds the operators that follow the last round
     * @param signature equal only for outputs that do the same
     */
    public record Output<T>(
            RelDataType type,
            ResultDecoder<T> decoder,
            Function<DataStream<T>, DataStream<RowData>> finish,
            boolean isOneRow,
            String signature) {

        /** The result as it is. */
        public static Output<RowData> rows(RelDataType type) {
            RowDataDecoder decoder = new RowDataDecoder(FlinkTypeFactory.toLogicalRowType(type));
            return new Output<>(type, decoder, Function.identity(), false, "");
        }
    }

    JoinSpec named(String name) {
        Rule renamed = new Rule(name, rule.distinct(), rule.head(), rule.atoms(), rule.body());
        return new JoinSpec(renamed, columnNames, tests, ranking, output, broadcast);
    }

    String signature() {
        List<String> code = tests.values().stream().map(Test::signature).toList();
        return List.of(
                        named("Q").rule,
                        code,
                        ranking,
                        output.type.getFullTypeString(),
                        output.signature)
                .toString();
    }
}
