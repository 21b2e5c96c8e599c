package io.flinkmpc.planner.logical;

import io.flinkmpc.algorithms.outer.NullRow;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.local.conditions.Condition;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * How the relations of a problem are joined: a rule's body, or one of its groups. Its own relations
 * are joined first, then each branch in order, and the conditions filter the result.
 *
 * @param relations those that it joins itself. Where two of them share an attribute, it is not
 *     NULL.
 */
@Internal
public record Body(List<Integer> relations, List<Branch> branches, List<Condition> conditions)
        implements Serializable {

    /**
     * A body that is joined to all before it, on the attributes that they share. NULL matches
     * nothing there.
     *
     * @param on further conditions for a match, each of which reads something from before
     * @param absent stands in for this body
     * @param othersAbsent stands in for all before it
     */
    public record Branch(
            Role role, Body body, List<Condition> on, NullRow absent, NullRow othersAbsent)
            implements Serializable {

        /** The attributes that it has or reads, at any depth. */
        public Stream<String> mentions(List<List<String>> attributes) {
            return Stream.of(
                            Condition.attributesOf(on).stream(),
                            body.relations.stream().map(attributes::get).flatMap(List::stream),
                            body.branches.stream().flatMap(inner -> inner.mentions(attributes)))
                    .flatMap(Function.identity());
        }
    }

    /** The natural join of the first so many relations. */
    public static Body natural(int relations) {
        return new Body(IntStream.range(0, relations).boxed().toList(), List.of(), List.of());
    }

    public boolean isNaturalJoin() {
        return branches.isEmpty() && conditions.isEmpty();
    }
}
