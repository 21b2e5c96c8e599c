package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.ranked.RankedLocalJoin;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.EagerAggregation;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** The plan under construction, with what every algorithm needs: annotations and local joins. */
@Internal
public final class Joins {
    private final PlanBuilder plan;
    private final List<Annotation> ofQuery;
    private final Map<Label, Annotation> annotations = new LinkedHashMap<>();
    private final boolean grouped;
    private final List<Condition> conditions;

    public Joins(PlanBuilder plan, List<Annotation> ofQuery, boolean grouped) {
        this(plan, ofQuery, grouped, List.of());
    }

    private Joins(
            PlanBuilder plan,
            List<Annotation> ofQuery,
            boolean grouped,
            List<Condition> conditions) {
        this.plan = plan;
        this.ofQuery = ofQuery;
        this.grouped = grouped;
        this.conditions = List.copyOf(conditions);
        ofQuery.forEach(
                annotation ->
                        annotations.put(
                                Label.annotation(String.valueOf(annotations.size())), annotation));
        if (!grouped) {
            annotations.put(Copies.COLUMN, Copies.Count.INSTANCE);
        }
    }

    /**
     * The same plan, for a join with these conditions and no others. Each applies in the first
     * local join that has its attributes, and intermediate results keep those until then.
     */
    public Joins with(List<Condition> others) {
        return new Joins(plan, ofQuery, grouped, others);
    }

    public List<Condition> conditions() {
        return conditions;
    }

    public PlanBuilder plan() {
        return plan;
    }

    /**
     * Whether annotations stand for the duplicates of a tuple, so that equal tuples can be summed.
     */
    public boolean isGrouped() {
        return grouped;
    }

    /** The annotation columns of the query. */
    public List<Label> annotationColumns() {
        return grouped ? List.copyOf(annotations.keySet()) : List.of();
    }

    /** The semirings of those columns. */
    public List<Annotation> annotations() {
        return ofQuery;
    }

    public Annotation annotation(Label column) {
        return Objects.requireNonNull(annotations.get(column));
    }

    /** The semiring of each of some columns, in order. */
    public Map<Label, Annotation> annotations(List<Label> columns) {
        Map<Label, Annotation> chosen = new LinkedHashMap<>();
        columns.forEach(column -> chosen.put(column, annotation(column)));
        return chosen;
    }

    /** One tuple for each value of some attributes, with the sums of the relation's annotations. */
    public Relation sumBy(Relation relation, List<String> attributes) {
        return SumByKey.of(plan, relation, attributes, annotations(relation.annotations()));
    }

    JoinShape shape(List<Relation> relations, List<Label> output) {
        List<List<Label>> columns = relations.stream().map(Relation::columns).toList();
        return new JoinShape(columns, annotations, output, conditions);
    }

    /**
     * Runs an action that may write a group more than once. In a grouped query it gets a
     * destination that sums, so that the given one has each group once.
     */
    public void summing(Destination destination, Consumer<Destination> action) {
        if (!grouped || destination.groups()) {
            action.accept(destination);
            return;
        }
        SumByKey sum =
                new SumByKey(plan, destination.attributes(), annotations(annotationColumns()));
        action.accept(Destination.of(sum));
        destination.copy(plan, sum.finish(plan).table(), page -> page);
    }

    /** Adds the step in which each worker joins its parts of some relations. */
    public void joinLocally(String name, List<Relation> relations, Destination destination) {
        JoinShape shape = shape(relations, destination.columns());
        List<Table> reads = Relation.tables(relations);
        Consumer<Worker> work =
                worker ->
                        run(shape, reads.stream().map(worker::read).toList(), destination, worker);
        if (relations.size() == 1) {
            plan.step(name, reads, List.of(destination.table()), work);
        } else {
            plan.growingStep(name, reads, List.of(destination.table()), work);
        }
    }

    /** Joins some stores, in a step that writes the destination's table. */
    static void run(
            JoinShape shape, List<PageStore> stores, Destination destination, Worker worker) {
        if (stores.stream().allMatch(store -> store.rows() > 0)) {
            PageSink sink = destination.open(worker);
            Ranking ranking = destination.ranking();
            if (destination.groups()) {
                new EagerAggregation(shape).run(stores, sink);
            } else if (ranking != null) {
                new RankedLocalJoin(shape, stores, ranking).run(sink);
            } else {
                new LocalJoin(shape).run(stores, sink);
            }
            sink.flush();
        }
    }

    /** Joins each of some parts of a relation with broadcast relations that do not enlarge it. */
    List<Relation> joinBuildSides(List<Relation> parts, List<Relation> builds, Set<String> needed) {
        if (builds.isEmpty()) {
            return parts;
        }
        List<List<Relation>> joined =
                parts.stream().map(part -> new KeyJoin.Operand(part, builds).all()).toList();
        List<Relation> results = joined.stream().map(own -> intermediate(own, needed)).toList();
        JoinShape shape = shape(joined.get(0), results.get(0).columns());
        plan.step(
                "",
                Relation.tables(Stream.concat(parts.stream(), builds.stream()).toList()),
                Relation.tables(results),
                worker -> {
                    for (int part = 0; part < parts.size(); part++) {
                        List<PageStore> stores =
                                Relation.tables(joined.get(part)).stream()
                                        .map(worker::read)
                                        .toList();
                        run(shape, stores, Destination.of(results.get(part)), worker);
                    }
                });
        return results;
    }

    /** A new relation for the join of some others: their annotations, and the attributes needed. */
    public Relation intermediate(List<Relation> joined, Collection<String> needed) {
        List<Label> all =
                joined.stream()
                        .flatMap(relation -> relation.payload().stream())
                        .distinct()
                        .toList();
        Set<String> kept = new HashSet<>(needed);
        List<String> present = Label.attributeNames(all);
        conditions.stream()
                .filter(condition -> !condition.isWithin(present))
                .forEach(condition -> kept.addAll(condition.attributes()));
        return Relation.local(
                plan,
                all.stream()
                        .filter(column -> column.isAnnotation() || kept.contains(column.name()))
                        .toList());
    }

    /** The attributes that a destination takes, and those of relations still to be joined. */
    static Set<String> needed(Destination destination, List<Relation> later) {
        Set<String> needed = new HashSet<>(destination.attributes());
        later.forEach(relation -> needed.addAll(relation.attributes()));
        return needed;
    }
}
