package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.outer.MatchFilter;
import io.flinkmpc.algorithms.outer.Witnesses;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Plans the search for the tuples of a relation that have a match in another, or have none. */
final class Matches {
    private final PlanBuilder plan;
    private final InnerJoins inner;

    /** Joins without annotations, whose results are sets. */
    private final Joins sets;

    /**
     * One semi-join or anti join.
     *
     * @param right has no NULL in the key, unless the other side has none
     * @param on further conditions for a match
     * @param wanted whether the tuples with a match are kept, or those without
     */
    record Question(Subresult right, List<String> key, List<Condition> on, boolean wanted) {}

    Matches(PlanBuilder plan, InnerJoins inner) {
        this.plan = plan;
        this.inner = inner;
        this.sets = new Joins(plan, List.of(), true);
    }

    Joins sets() {
        return sets;
    }

    /** The tuples that pass all questions. Those on the same key share their rounds. */
    Subresult filter(Subresult host, List<Question> questions) {
        Map<List<String>, List<Witnesses>> byKey = new LinkedHashMap<>();
        List<Question> small = new ArrayList<>();
        for (Question asked : questions) {
            Question question = reduced(host, asked);
            if (isSmall(question, host)) {
                small.add(question);
            } else {
                Witnesses side =
                        direct(host, question).orElseGet(() -> matched(host, question, false));
                byKey.computeIfAbsent(side.key(), unused -> new ArrayList<>()).add(side);
            }
        }
        Subresult result = host;
        for (List<Witnesses> sides : byKey.values()) {
            result = result.with(MatchFilter.byKey(plan, result.relation(), sides));
        }
        for (Question question : small) {
            Subresult before = result;
            result =
                    result.with(
                            direct(before, question)
                                    .map(
                                            side ->
                                                    MatchFilter.byBroadcast(
                                                            plan, before.relation(), side))
                                    .orElseGet(
                                            () ->
                                                    MatchFilter.locally(
                                                            plan,
                                                            before.relation(),
                                                            matched(before, question, true))));
        }
        return result;
    }

    /** The same question, of a right side with no more than it needs. */
    private Question reduced(Subresult host, Question question) {
        Subresult right = question.right.filtered(plan, question.on);
        List<Condition> open =
                question.on.stream().filter(one -> !one.isWithin(right.attributes())).toList();
        List<String> key = host.attributes().stream().filter(question.key::contains).toList();
        return new Question(
                right.keeping(sets, Relation.concat(key, Condition.attributesOf(open))),
                key,
                open,
                question.wanted);
    }

    private boolean isSmall(Question question, Subresult host) {
        Subresult right = question.right;
        Subresult sent =
                direct(host, question).isPresent()
                        ? new Subresult(
                                right.relation(),
                                right.estimate().keeping(question.key).partlySummed(plan.workers()))
                        : right;
        return sent.isSmallBeside(host.estimate(), plan.workers());
    }

    /** The right side as it is, where its keys and extremes say all. */
    private static Optional<Witnesses> direct(Subresult host, Question question) {
        List<Condition> own =
                question.on.stream().filter(one -> one.isWithin(host.attributes())).toList();
        List<Condition> across = question.on.stream().filter(one -> !own.contains(one)).toList();
        Optional<OrderCondition> comparison =
                OrderCondition.among(across).stream()
                        .filter(one -> Witnesses.decide(one.operator()))
                        .map(one -> one.seenFrom(question.right.attributes()))
                        .findFirst();
        return across.size() == (comparison.isPresent() ? 1 : 0)
                ? Optional.of(
                        new Witnesses(
                                question.right.relation(),
                                question.key,
                                question.wanted,
                                comparison,
                                own))
                : Optional.empty();
    }

    /**
     * Whether a tuple matches depends only on the attributes that the question reads. So those are
     * joined with the right side, as a set, and the tuples look themselves up in the result.
     */
    private Witnesses matched(Subresult host, Question question, boolean inPlace) {
        List<String> read = Relation.concat(question.key, Condition.attributesOf(question.on));
        Subresult asking = host.keeping(sets, read);
        Subresult right = question.right;
        Consumer<Destination> join =
                inPlace
                        ? into ->
                                sets.with(question.on)
                                        .joinLocally(
                                                "",
                                                List.of(
                                                        asking.filtered(plan, question.on)
                                                                .relation(),
                                                        right.relation().broadcast(plan)),
                                                into)
                        : into ->
                                ConditionalJoins.join(
                                        sets, inner, List.of(asking, right), question.on, into);
        Subresult matched = Subresult.written(sets, asking.estimate(), read, join);
        return new Witnesses(
                matched.relation(),
                asking.attributes(),
                question.wanted,
                Optional.empty(),
                List.of());
    }
}
