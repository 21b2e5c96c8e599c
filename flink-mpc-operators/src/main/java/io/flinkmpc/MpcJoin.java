package io.flinkmpc;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.binding.RowDecoder;
import io.flinkmpc.binding.RuleBinder;
import io.flinkmpc.binding.RuleShape;
import io.flinkmpc.binding.Schema;
import io.flinkmpc.binding.SemiringColumn;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.semiring.Semiring;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.runtime.SourceChain;
import io.flinkmpc.runtime.StreamRounds;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.spi.TableStatistics;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;

/**
 * Adds a multi-way join or join-aggregate to a Flink batch job. Like any operator it is lazy:
 * nothing runs until the job is executed.
 *
 * <pre>{@code
 * MpcResult<Row> result = MpcJoin.of("Q(a, d, count(*)) :- R(a, b), S(b, c), T(c, d)")
 *         .input("R", r).input("S", s).input("T", t)
 *         .parallelism(64)
 *         .build();
 * result.rows().sinkTo(sink);
 * LoadReport report = result.report(env.execute());
 * }</pre>
 *
 * <p>A rule means what the same SQL means: duplicates count, and NULL matches nothing. Whatever is
 * wrong with the rule or its inputs' types is a {@link QueryException} before the job starts.
 */
public final class MpcJoin {
    private final Rule rule;
    private final Map<String, StreamInput<?>> inputs = new LinkedHashMap<>();
    private final Map<String, String> annotationColumns = new LinkedHashMap<>();
    private final Map<String, TableStatistics> statistics = new HashMap<>();
    private final Map<String, RowTest> tests = new HashMap<>();
    private @Nullable SemiringColumn<?> semiring;
    private @Nullable Integer parallelism;
    private @Nullable Ranking ranking;
    private Algorithm algorithm = Algorithm.AUTO;
    private StreamRounds.Narrowing narrowing = StreamRounds.Narrowing.ALL_BUT_THE_LAST;
    private String name;
    private ReadableConfig expectedOptions = new Configuration();
    private @Nullable Set<String> expectedFromSources;
    private final Set<String> hinted = new HashSet<>();

    private MpcJoin(Rule rule) {
        this.rule = rule;
        this.name = rule.name();
    }

    /** Starts from a rule's text, such as {@code Q(a, c) :- R(a, b), S(b, c)}. */
    public static MpcJoin of(String rule) {
        return of(Rule.parse(rule));
    }

    /** Starts from a rule. */
    public static MpcJoin of(Rule rule) {
        return new MpcJoin(rule);
    }

    /** The query. */
    public Rule rule() {
        return rule;
    }

    /**
     * Gives a relation its rows, which are read once however many atoms name it.
     *
     * @param rows a bounded stream of {@code Row}s, tuples, POJOs or single values
     * @param fields the fields that the atoms' terms stand for, in order. With none, they are all
     *     the fields, and for a POJO in the order of their declaration.
     */
    public MpcJoin input(String relation, DataStream<?> rows, String... fields) {
        return add(StreamInput.of(relation, rows, List.of(fields)));
    }

    /** Gives a relation its records and the means to read them. */
    @Internal
    public MpcJoin input(String relation, MpcInput<?> input) {
        return input(relation, input, SourceChain.ifDirect(input.stream()), 1);
    }

    /** The same, for a caller that knows who else reads the stream, and how many scans do. */
    @Internal
    public MpcJoin input(
            String relation, MpcInput<?> input, @Nullable SourceChain chain, int sharers) {
        return add(StreamInput.of(relation, input, chain, sharers));
    }

    private MpcJoin add(StreamInput<?> input) {
        String relation = known(input.schema().relation());
        if (inputs.putIfAbsent(relation, input) != null) {
            throw new QueryException("Input " + relation + " is given twice");
        }
        return this;
    }

    /**
     * Groups by the head's variables, and adds a last column: the semiring's sum, over a group's
     * results, of the product of their rows' {@linkplain #annotation annotations}.
     *
     * @param column the name of the new column
     * @param type the Flink type of the semiring's elements
     */
    public <T> MpcJoin aggregate(String column, Semiring<T> semiring, TypeInformation<T> type) {
        if (this.semiring != null) {
            throw new QueryException(
                    "A join takes one semiring; make its elements tuples for more");
        }
        if (rule.columnNames().contains(column)) {
            throw new QueryException("Two result columns are named " + column);
        }
        this.semiring = new SemiringColumn<>(column, semiring, type);
        return this;
    }

    /**
     * Names the column that holds a relation's values for {@link #aggregate}; atoms may then leave
     * it out. NULL there is the semiring's zero. The rows of other relations have its one.
     */
    public MpcJoin annotation(String relation, String column) {
        annotationColumns.put(known(relation), column);
        return this;
    }

    /** Gives the code of the rule's tests with a label. */
    @Internal
    public MpcJoin test(String label, RowTest test) {
        tests.put(label, test);
        return this;
    }

    /** Says that only the first rows are needed, by the rule's distinct output variables. */
    @Internal
    public MpcJoin first(Ranking ranking) {
        this.ranking = ranking;
        return this;
    }

    /** Lets a small result of groups come from fewer than p tasks. */
    @Internal
    public MpcJoin withAnyResultParallelism() {
        this.narrowing = StreamRounds.Narrowing.ALL;
        return this;
    }

    /** Sets p, the number of workers. The default is the environment's parallelism. */
    public MpcJoin parallelism(int workers) {
        this.parallelism = PlannedJob.checkWorkers(workers);
        return this;
    }

    /** Forces an algorithm. The default is {@link Algorithm#AUTO}. */
    public MpcJoin algorithm(Algorithm algorithm) {
        this.algorithm = algorithm;
        return this;
    }

    /** Names this join's operators in the web UI. The default is the rule's name. */
    public MpcJoin name(String name) {
        this.name = name;
        return this;
    }

    /**
     * Says about how many rows a relation has, so that {@code auto} can broadcast it if it is
     * small. A wrong figure may cost time, and never changes the result.
     */
    public MpcJoin expectRows(String relation, double rows) {
        if (!(rows >= 0) || Double.isInfinite(rows)) {
            throw new QueryException("Relation %s cannot have %s rows".formatted(relation, rows));
        }
        return expect(relation, statisticsOf(relation).withRows(rows));
    }

    /**
     * Says that no two rows of a relation agree in all of some columns. A join on them cannot grow,
     * so {@code auto} need not measure it. This is not checked: if it is wrong, the result is still
     * right, but one worker may get most of the work.
     *
     * @param positions those of the columns among an atom's terms, from 0
     */
    public MpcJoin uniqueKey(String relation, int... positions) {
        TableStatistics known = statisticsOf(relation);
        int arity =
                rule.atoms().stream()
                        .filter(atom -> atom.relation().equals(relation))
                        .mapToInt(atom -> atom.terms().size())
                        .max()
                        .orElseThrow();
        if (positions.length == 0
                || IntStream.of(positions).anyMatch(at -> at < 0 || at >= arity)) {
            throw new QueryException(
                    "A unique key of %s takes one or more positions from 0 to %s, not %s"
                            .formatted(relation, arity - 1, Arrays.toString(positions)));
        }
        return expect(relation, known.withUniqueKey(IntStream.of(positions).boxed().toList()));
    }

    /** Gives all that is estimated of a relation. */
    @Internal
    public MpcJoin expect(String relation, TableStatistics known) {
        statistics.put(known(relation), known);
        return this;
    }

    /**
     * Asks for a relation to be broadcast, unless it is known to be too large or to enlarge the
     * join.
     */
    @Internal
    public MpcJoin broadcast(String relation) {
        hinted.add(known(relation));
        return this;
    }

    /** Describes the job of a join that is planned or explained without its streams. */
    @Internal
    public MpcJoin expectJob(ReadableConfig options, Set<String> fromSources) {
        this.expectedOptions = options;
        this.expectedFromSources = fromSources;
        return this;
    }

    private TableStatistics statisticsOf(String relation) {
        return statistics.getOrDefault(known(relation), TableStatistics.NONE);
    }

    /** Whether statistics can matter, for callers to whom they cost something. */
    @Internal
    public boolean usesStatistics() {
        return algorithm == Algorithm.AUTO
                && rule.atoms().size() > 1
                && (parallelism == null || parallelism > 1);
    }

    /** The positions of the terms on which a relation's atoms are joined. */
    @Internal
    public BitSet keyColumns(String relation) {
        return new RuleShape(rule).keyColumns(known(relation));
    }

    /** The positions of the terms that the rule reads in a relation's atoms. */
    @Internal
    public BitSet usedColumns(String relation) {
        return new RuleShape(rule).usedColumns(known(relation));
    }

    /**
     * Says how the query will run. It needs no inputs; without any, p defaults to the number of
     * processors, as in a local Flink environment.
     */
    public Explanation explain() {
        int fallback =
                inputs.isEmpty()
                        ? Runtime.getRuntime().availableProcessors()
                        : environment().getParallelism();
        boolean annotated = semiring != null || !rule.aggregates().isEmpty();
        return new Explainer(effectiveRule(), annotated)
                .explain(
                        algorithm,
                        workers(fallback),
                        statistics,
                        ranking,
                        traits(
                                inputs.isEmpty()
                                        ? expectedOptions
                                        : environment().getConfiguration(),
                                rule.relations()));
    }

    /** Takes the relations that come straight from sources, if nothing else tells. */
    private JobTraits traits(ReadableConfig options, List<String> fromSources) {
        JobInspector inspector = new JobInspector(rule, hinted);
        if (!inputs.isEmpty()) {
            return inspector.of(options, inputs);
        }
        return expectedFromSources == null
                ? inspector.expected(options, Set.copyOf(fromSources))
                : inspector.expected(expectedOptions, expectedFromSources);
    }

    /** Adds the join to its inputs' job. A row's fields can be read by position or by name. */
    public MpcResult<Row> build() {
        return build(RowDecoder::new);
    }

    /** Adds the join to its inputs' job, with a result of any record type. */
    @Internal
    public <T> MpcResult<T> build(ResultDecoder.Factory<T> decoder) {
        StreamExecutionEnvironment environment = environment();
        List<StreamInput<?>> streams = List.copyOf(inputs.values());
        PlannedJob job =
                plan(
                        streams.stream().map(StreamInput::schema).toList(),
                        environment.getParallelism(),
                        environment.getConfig().getSerializerConfig(),
                        environment.getConfiguration());
        return job.attach(streams, job.bound().writer(decoder), narrowing);
    }

    /** Binds and plans the rule for inputs of any Flink API. */
    @Internal
    public PlannedJob plan(
            List<Schema> schemas,
            int defaultParallelism,
            SerializerConfig serializers,
            ReadableConfig options) {
        if (semiring == null && !annotationColumns.isEmpty()) {
            throw new QueryException("An annotation column needs a semiring: call aggregate(...)");
        }
        JobTraits job = traits(options, List.of());
        BoundProgram bound =
                new RuleBinder(rule, schemas, annotationColumns)
                        .bind(
                                semiring,
                                workers(defaultParallelism),
                                algorithm.label(),
                                statistics,
                                tests,
                                ranking,
                                job,
                                serializers);
        return new PlannedJob(name, bound, effectiveRule(), algorithm.label(), job, options);
    }

    /** A semiring makes the query a grouping, which the rule alone does not show. */
    private Rule effectiveRule() {
        return semiring == null || rule.isGrouped()
                ? rule
                : new Rule(rule.name(), true, rule.head(), rule.atoms(), rule.body());
    }

    private int workers(int fallback) {
        if (parallelism == null && fallback < 1) {
            throw new QueryException("The environment has no parallelism: call parallelism(p)");
        }
        return parallelism == null ? fallback : parallelism;
    }

    private StreamExecutionEnvironment environment() {
        if (inputs.isEmpty()) {
            throw new QueryException("No input is given for relation " + rule.relations().get(0));
        }
        return inputs.values().iterator().next().stream().getExecutionEnvironment();
    }

    private String known(String relation) {
        RuleBinder.requireRelation(rule, relation);
        return relation;
    }
}
