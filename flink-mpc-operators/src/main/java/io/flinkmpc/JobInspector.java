package io.flinkmpc;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.runtime.NetworkMemory;
import io.flinkmpc.runtime.SourceChain;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.api.common.BatchShuffleMode;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ReadableConfig;

/**
 * Tells the planner what a job's settings and its streams allow.
 *
 * @param hinted the relations that the user wants broadcast
 */
record JobInspector(Rule rule, Set<String> hinted) {
    /** More outputs of a scan would bring little. */
    private static final int MOST_OUTPUTS = 3;

    /** Where the settings do not show the network memory, a scan has no more than a round does. */
    private static final int USUAL_OUTPUTS = 2;

    /**
     * How one relation is read.
     *
     * @param sharers the scans among which its task's outputs are divided
     * @param after the relations whose sources it depends on
     */
    private record Reading(boolean mayWait, int sharers, Set<String> after) {}

    /**
     * The traits of a job that is yet to get its streams; takes the relations that will come
     * straight from sources.
     */
    JobTraits expected(ReadableConfig options, Set<String> fromSources) {
        return of(options, relation -> new Reading(fromSources.contains(relation), 1, Set.of()));
    }

    /** The traits of a job with these streams. */
    JobTraits of(ReadableConfig options, Map<String, StreamInput<?>> inputs) {
        return of(
                options,
                relation ->
                        inputs.containsKey(relation)
                                ? reading(
                                        Objects.requireNonNull(inputs.get(relation)),
                                        inputs.values())
                                : new Reading(false, 1, Set.of()));
    }

    private static Reading reading(StreamInput<?> input, Collection<StreamInput<?>> all) {
        SourceChain chain = input.chain();
        Transformation<?> end =
                chain == null ? input.stream().getTransformation() : chain.task().vertex();
        Set<String> after = new HashSet<>();
        int sameStream = 0;
        for (StreamInput<?> other : all) {
            sameStream += other.stream().getId() == input.stream().getId() ? 1 : 0;
            if (!other.equals(input)
                    && other.chain() != null
                    && other.chain().task().precedes(end)) {
                after.add(other.schema().relation());
            }
        }
        // A source with a second reader cannot be chained into a task that waits.
        boolean isShared = chain != null && chain.task().isShared();
        return new Reading(
                chain != null && (isShared || sameStream == 1),
                isShared ? 1 : Math.max(input.sharers(), sameStream),
                after);
    }

    private JobTraits of(ReadableConfig options, Function<String, Reading> readings) {
        // With any other exchange, a scan that waits could block one that it waits for.
        boolean mayWait =
                options.get(ExecutionOptions.BATCH_SHUFFLE_MODE)
                                == BatchShuffleMode.ALL_EXCHANGES_BLOCKING
                        && skipsRounds(options);
        OptionalInt known = NetworkMemory.outputsOfATask(options);
        List<JobTraits.Scan> scans = new ArrayList<>();
        for (String relation : rule.relations()) {
            Reading reading = readings.apply(relation);
            int affordable = known.orElse(NetworkMemory.OUTPUTS_BY_DEFAULT) / reading.sharers;
            int least =
                    options.getOptional(MpcOptions.SKIP_ROUNDS).orElse(false) ? USUAL_OUTPUTS : 1;
            int outputs =
                    Math.max(
                            least,
                            Math.min(affordable, known.isPresent() ? MOST_OUTPUTS : USUAL_OUTPUTS));
            scans.add(
                    new JobTraits.Scan(
                            atomsOf(Set.of(relation)),
                            mayWait && reading.mayWait,
                            outputs,
                            Set.copyOf(atomsOf(reading.after))));
        }
        long negligibleLoad = options.get(MpcOptions.NEGLIGIBLE_LOAD);
        if (negligibleLoad < 0) {
            throw new QueryException(
                    MpcOptions.NEGLIGIBLE_LOAD.key() + " cannot be " + negligibleLoad);
        }
        return new JobTraits(
                negligibleLoad,
                options.getOptional(MpcOptions.RUNTIME_FILTERS)
                        .map(
                                always ->
                                        always
                                                ? JobTraits.Filtering.ALWAYS
                                                : JobTraits.Filtering.NEVER)
                        .orElse(JobTraits.Filtering.BY_SIZE),
                scans,
                Set.copyOf(atomsOf(hinted)));
    }

    private List<Integer> atomsOf(Set<String> relations) {
        return IntStream.range(0, rule.atoms().size())
                .filter(atom -> relations.contains(rule.atoms().get(atom).relation()))
                .boxed()
                .toList();
    }

    /** Whether a round may have a second output. */
    static boolean skipsRounds(ReadableConfig options) {
        return options.getOptional(MpcOptions.SKIP_ROUNDS)
                .orElseGet(
                        () ->
                                NetworkMemory.outputsOfATask(options).orElse(USUAL_OUTPUTS)
                                        >= USUAL_OUTPUTS);
    }
}
