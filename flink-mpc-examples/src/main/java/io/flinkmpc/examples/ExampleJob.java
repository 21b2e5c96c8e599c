package io.flinkmpc.examples;

import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcResult;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.instances.Instance;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.serialization.SimpleStringEncoder;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** What the examples have in common: options, generated inputs, the sink and the printed load. */
final class ExampleJob {
    private static final int PARTS = 64;

    private final StreamExecutionEnvironment env;
    private final Map<String, String> options = new HashMap<>();
    private final Map<String, MpcResult<Row>> results = new LinkedHashMap<>();

    /** Reads {@code --output DIR}, and the given options, each followed by a number. */
    ExampleJob(String[] arguments, String... numberOptions) {
        for (int index = 0; index < arguments.length; index += 2) {
            String name = arguments[index];
            boolean known = name.equals("--output") || List.of(numberOptions).contains(name);
            if (!known || index + 1 == arguments.length) {
                throw new IllegalArgumentException(
                        "Cannot read %s. The options are %s N and --output DIR"
                                .formatted(name, String.join(" N, ", numberOptions)));
            }
            options.put(name, arguments[index + 1]);
        }
        env = StreamExecutionEnvironment.getExecutionEnvironment();
        env.setRuntimeMode(RuntimeExecutionMode.BATCH);
        env.getConfig().enableObjectReuse();
    }

    long number(String option, long byDefault) {
        String value = options.getOrDefault(option, Long.toString(byDefault));
        if (!value.matches("\\d{1,18}")) {
            throw new IllegalArgumentException(option + " needs a whole number, not " + value);
        }
        return Long.parseLong(value);
    }

    /** A relation of BIGINT columns, generated in parallel inside the job. */
    DataStream<Row> rows(Instance instance, String relation) {
        String[] names = instance.columns(relation).toArray(String[]::new);
        TypeInformation<?>[] types = new TypeInformation<?>[names.length];
        Arrays.fill(types, Types.LONG);
        return env.fromSequence(0, PARTS - 1)
                .flatMap(
                        (Long part, Collector<Row> rows) ->
                                instance.generate(
                                        relation,
                                        part.intValue(),
                                        PARTS,
                                        tuple -> rows.collect(row(tuple))),
                        Types.ROW_NAMED(names, types))
                .name("generate " + relation);
    }

    private static Row row(long[] tuple) {
        return Row.of(Arrays.stream(tuple).boxed().toArray());
    }

    /** Sends a result to CSV files in the folder of its name under {@code --output}, or nowhere. */
    void write(String name, MpcResult<Row> result) {
        results.put(name, result);
        String output = options.get("--output");
        if (output == null) {
            result.rows().sinkTo(new DiscardingSink<>());
        } else {
            Path folder = new Path(output, name);
            result.rows()
                    .map(ExampleJob::csvLine)
                    .sinkTo(
                            FileSink.forRowFormat(folder, new SimpleStringEncoder<String>())
                                    .build());
        }
    }

    private static String csvLine(Row row) {
        return IntStream.range(0, row.getArity())
                .mapToObj(column -> String.valueOf(row.getField(column)))
                .collect(Collectors.joining(","));
    }

    /** Runs the job. A detached one is only submitted, so it has no load to print. */
    void run(String name) throws Exception {
        JobExecutionResult job = env.execute(name);
        if (env.getConfiguration().get(DeploymentOptions.ATTACHED)) {
            results.forEach((title, result) -> print(title, result.report(job)));
        }
    }

    private static void print(String title, LoadReport report) {
        System.out.printf(
                Locale.ROOT,
                "%s: %s, p = %d, IN = %,d, OUT = %,d%n  %-18s %,14d  measured%n",
                title,
                report.algorithm(),
                report.workers(),
                report.in(),
                report.out(),
                "peak load",
                report.peakLoad());
        for (Bound bound : Bound.values()) {
            Double value = report.bounds().get(bound.key());
            if (value != null && bound.kind() == Bound.Kind.LOAD) {
                System.out.printf(
                        Locale.ROOT,
                        "  %-18s %,14.0f  %s%n",
                        bound.key(),
                        value,
                        bound.description());
            }
        }
    }
}
