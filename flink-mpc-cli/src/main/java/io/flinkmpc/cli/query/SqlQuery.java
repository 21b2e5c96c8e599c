package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** SQL over files. The Table API is touched only in {@link SqlSession}, so rules never load it. */
record SqlQuery(String text) implements Query {
    @Override
    public Planned plan(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        return open(environment, inputs, settings, SqlSession::plan);
    }

    @Override
    public String explain(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        return open(environment, inputs, settings, SqlSession::explain);
    }

    private <T> T open(
            StreamExecutionEnvironment environment,
            Inputs inputs,
            Settings settings,
            Function<SqlSession, T> use)
            throws IOException {
        SqlWords words = new SqlWords(text);
        Map<String, Demand> demands = new LinkedHashMap<>();
        inputs.names().stream()
                .filter(words::mentions)
                .forEach(name -> demands.put(name, words.demand(name)));
        List<InputTable> tables =
                inputs.inspect(
                        demands,
                        settings.workers(),
                        standIns ->
                                new SqlSession(copyOf(environment), standIns, text, settings)
                                        .plan());
        return ByteColumns.explaining(
                tables, () -> use.apply(new SqlSession(environment, tables, text, settings)));
    }

    private static StreamExecutionEnvironment copyOf(StreamExecutionEnvironment environment) {
        return new StreamExecutionEnvironment(
                Configuration.fromMap(environment.getConfiguration().toMap()));
    }
}
