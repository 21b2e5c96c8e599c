package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** SQL over files. The Table API is touched only in {@link SqlSession}, so rules never load it. */
record SqlQuery(String text) implements Query {
    @Override
    public Planned plan(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        return open(environment, inputs, settings).plan();
    }

    @Override
    public String explain(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        return open(environment, inputs, settings).explain();
    }

    private SqlSession open(
            StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        SqlWords words = new SqlWords(text);
        List<InputTable> tables = new ArrayList<>();
        for (String name : inputs.names()) {
            if (words.mentions(name)) {
                tables.add(inputs.inspect(name, words.demand(name), settings.workers()));
            }
        }
        return new SqlSession(environment, tables, text, settings);
    }
}
