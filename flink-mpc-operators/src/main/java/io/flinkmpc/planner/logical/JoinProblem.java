package io.flinkmpc.planner.logical;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.cost.Estimate;
import java.util.List;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * All that a plan depends on.
 *
 * <p>Input i of the plan takes the tuples of relation i: its attributes, then one column for each
 * annotation, which holds the semiring's one where the relation has no factor to give. NULL is a
 * value to the engine, so the {@link Body} says where there is none. Result pages hold the output
 * attributes, then the annotations.
 *
 * @param relations the attributes of each relation, distinct within it; a name starts with a letter
 *     or an underscore, and a relation may have none
 * @param output distinct attributes, in the order of the result's columns
 * @param grouped false to enumerate every result of the join, projected, with no annotations; true
 *     for one row for each group of the output attributes. With annotations and no output
 *     attributes there is always one row, whose annotations are NULL if the join is empty.
 * @param algorithm {@code auto}, or the label of an algorithm
 * @param estimates what is known of each relation, which only speed depends on
 * @param ranking which results of an ungrouped join are needed; null for all
 */
@Internal
public record JoinProblem(
        List<List<String>> relations,
        List<String> output,
        boolean grouped,
        List<Annotation> annotations,
        int workers,
        String algorithm,
        List<Estimate> estimates,
        Body body,
        @Nullable Ranking ranking,
        JobTraits job) {

    public JoinProblem {
        relations = relations.stream().map(List::copyOf).toList();
        output = List.copyOf(output);
        estimates = List.copyOf(estimates);
        annotations = List.copyOf(annotations);
        if (!grouped && !annotations.isEmpty()) {
            throw new IllegalArgumentException("Only a grouped query has annotations");
        }
        if (grouped && ranking != null) {
            throw new IllegalArgumentException("Groups cannot be ranked");
        }
    }

    /** A natural join about whose relations nothing is known before the job. */
    public JoinProblem(
            List<List<String>> relations,
            List<String> output,
            boolean grouped,
            List<Annotation> annotations,
            int workers,
            String algorithm) {
        this(
                relations,
                output,
                grouped,
                annotations,
                workers,
                algorithm,
                IntStream.range(0, relations.size())
                        .mapToObj(
                                index -> Estimate.unknown("R" + (index + 1), relations.get(index)))
                        .toList(),
                Body.natural(relations.size()),
                null,
                JobTraits.MODEL);
    }

    /** The same relations, joined in another way. */
    public JoinProblem with(Body other) {
        return with(estimates, other, ranking, job);
    }

    /** The same join, of which only the first results are needed, or with null all. */
    public JoinProblem withRanking(@Nullable Ranking first) {
        return with(estimates, body, first, job);
    }

    /** The same problem with some knowledge of the relations. */
    public JoinProblem expecting(List<Estimate> known) {
        return with(known, body, ranking, job);
    }

    /** The same problem in another job. */
    public JoinProblem in(JobTraits traits) {
        return with(estimates, body, ranking, traits);
    }

    private JoinProblem with(
            List<Estimate> known, Body other, @Nullable Ranking first, JobTraits traits) {
        return new JoinProblem(
                relations,
                output,
                grouped,
                annotations,
                workers,
                algorithm,
                known,
                other,
                first,
                traits);
    }
}
