package io.flinkmpc.planner.cost;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Page;
import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * What is estimated of a relation or of a join. All of it may be wrong, which costs only time.
 *
 * @param sized whether the rows are known at all
 * @param rows the expected number of tuples
 * @param maxRows the most tuples, if the degrees are right
 * @param selectivity the fraction of the rows that filters are expected to leave
 * @param values by attribute
 * @param degrees those that are known
 */
@Internal
public record Estimate(
        String name,
        boolean sized,
        double rows,
        double maxRows,
        double selectivity,
        Map<String, Values> values,
        List<Degree> degrees)
        implements Serializable {
    /**
     * The values of one attribute.
     *
     * @param distinct how many there are before any filter; 0 if that is unknown
     * @param bytes what one takes in an exchange
     */
    public record Values(double distinct, double bytes) implements Serializable {
        public static final Values UNKNOWN = new Values(0, Page.PACKED_WORD);
    }

    /**
     * How many tuples have the same values of some attributes.
     *
     * @param typical for the values of a random tuple
     * @param most for any values; infinite if that is unknown
     */
    public record Degree(List<String> key, double typical, double most) implements Serializable {
        public static Degree unique(List<String> key) {
            return new Degree(key, 1, 1);
        }
    }

    public Estimate {
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
        degrees = List.copyOf(degrees);
    }

    /** A relation of which nothing is known. */
    public static Estimate unknown(String name, List<String> attributes) {
        Map<String, Values> values = new LinkedHashMap<>();
        attributes.forEach(attribute -> values.put(attribute, Values.UNKNOWN));
        return new Estimate(
                name, false, Tuning.UNKNOWN_ROWS, Tuning.UNKNOWN_ROWS, 1, values, List.of());
    }

    public static Hypergraph hypergraph(List<Estimate> relations) {
        return Hypergraph.of(relations.stream().map(Estimate::attributes).toList());
    }

    /** The same with a size: the rows before a filter, and the fraction that it keeps. */
    public Estimate withRows(double unfiltered, double fraction) {
        double left = Math.max(1, unfiltered * fraction);
        return new Estimate(name, true, left, left, fraction, values, degrees);
    }

    /** What the job has found of this relation, with nothing of what was estimated before. */
    public Estimate measured(double count, BiFunction<String, Values, Values> found) {
        Map<String, Values> all = new LinkedHashMap<>(values);
        all.replaceAll(found);
        return new Estimate(name, false, 0, 0, 1, all, List.of()).withRows(count, 1);
    }

    public Estimate with(String attribute, Values known) {
        Map<String, Values> all = new LinkedHashMap<>(values);
        all.put(attribute, known);
        return new Estimate(name, sized, rows, maxRows, selectivity, all, degrees);
    }

    public Estimate with(Degree known) {
        List<Degree> all = Stream.concat(degrees.stream(), Stream.of(known)).toList();
        return new Estimate(name, sized, rows, maxRows, selectivity, values, all);
    }

    public List<String> attributes() {
        return List.copyOf(values.keySet());
    }

    public List<String> sharedWith(Estimate other) {
        return values.keySet().stream().filter(other.values::containsKey).toList();
    }

    public double bytes() {
        return rows * Math.max(1, values.values().stream().mapToDouble(Values::bytes).sum());
    }

    /** The largest degree of a key; infinite if that is unknown. */
    public double maxDegree(List<String> key) {
        return within(key).mapToDouble(Degree::most).min().orElse(Double.POSITIVE_INFINITY);
    }

    public double typicalDegree(List<String> key) {
        return within(key).mapToDouble(Degree::typical).min().orElse(Double.POSITIVE_INFINITY);
    }

    /**
     * About the most tuples beyond an even share that a worker gets if they are hashed on a key:
     * those of the hottest value, and the largest of p deviations. Infinite if the degrees are
     * unknown.
     */
    public double excessIfHashed(List<String> key, int workers) {
        double variance = rows * typicalDegree(key) / workers;
        return maxDegree(key) + Math.sqrt(2 * StrictMath.log(workers) * variance);
    }

    public boolean isNearlyUnique(List<String> key) {
        return typicalDegree(key) <= Tuning.NEARLY_UNIQUE || (sized && rows <= 1);
    }

    public boolean isMostlyDistinct(List<String> attributes) {
        return isNearlyUnique(attributes)
                || combinations(attributes) >= Tuning.MOSTLY_DISTINCT * rows / selectivity;
    }

    /** The combinations of values of some attributes, if they are independent; 0 if unknown. */
    public double combinations(List<String> key) {
        return key.stream()
                .mapToDouble(name -> Objects.requireNonNull(values.get(name)).distinct)
                .reduce(1, RealSum::product);
    }

    /** Whether anything is known of how the values of a key repeat. */
    public boolean knowsRepeats(List<String> key) {
        return combinations(key) > 0 || within(key).findAny().isPresent();
    }

    /** The same tuples with fewer attributes. */
    public Estimate keeping(Collection<String> attributes) {
        Map<String, Values> left = new LinkedHashMap<>(values);
        left.keySet().retainAll(attributes);
        List<Degree> known =
                degrees.stream().filter(one -> attributes.containsAll(one.key)).toList();
        return new Estimate(name, sized, rows, maxRows, selectivity, left, known);
    }

    /** One tuple for each combination of some attributes. */
    public Estimate summedBy(List<String> attributes) {
        double groups =
                combinations(attributes) > 0 ? Math.min(rows, combinations(attributes)) : rows;
        Estimate narrow = keeping(attributes).with(Degree.unique(attributes));
        return new Estimate(
                name,
                sized || attributes.isEmpty(),
                groups,
                groups,
                selectivity,
                narrow.values,
                narrow.degrees);
    }

    /** After each worker has summed its own equal tuples. */
    public Estimate partlySummed(int workers) {
        double groups = workers * combinations(attributes());
        return groups > 0 && groups < rows
                ? new Estimate(
                        name,
                        sized || values.isEmpty(),
                        groups,
                        groups,
                        selectivity,
                        values,
                        degrees)
                : this;
    }

    /**
     * With one more tuple for each key of another relation that it lacks. Those are NULL in all
     * else, so only the degrees of the key still hold.
     */
    public Estimate withUnmatchedKeys(List<String> key, Estimate other) {
        double keys =
                other.combinations(key) > 0 ? Math.min(other.rows, other.combinations(key)) : 0;
        double all = Math.max(rows / selectivity, keys);
        List<Degree> known = within(key).toList();
        return new Estimate(name, sized, all, Math.max(all, maxRows), 1, values, known);
    }

    /** The same, knowing nothing of how values repeat in any of some attributes. */
    public Estimate withoutDegreesOf(List<String> attributes) {
        List<Degree> known =
                degrees.stream().filter(one -> Collections.disjoint(one.key, attributes)).toList();
        return new Estimate(name, sized, rows, maxRows, selectivity, values, known);
    }

    public Estimate withoutDegrees() {
        return withoutDegreesOf(attributes());
    }

    public Estimate join(Estimate other) {
        List<String> key = sharedWith(other);
        Map<String, Values> both = new LinkedHashMap<>(values);
        other.values.forEach(both::putIfAbsent);

        List<Degree> known =
                Stream.concat(degreesAfter(other, key), other.degreesAfter(this, key)).toList();
        double bound = mostResults(other, key);
        return new Estimate(
                name + " ⋈ " + other.name,
                sized && other.sized,
                Math.max(1, Math.min(bound, expectedResults(other, key))),
                bound,
                selectivity * other.selectivity,
                both,
                known);
    }

    /** Whether this join can have more tuples than its parts together. */
    public boolean mayOutgrow(List<Estimate> parts) {
        return maxRows > parts.stream().mapToDouble(Estimate::maxRows).sum();
    }

    private Stream<Degree> within(List<String> key) {
        return degrees.stream().filter(degree -> key.containsAll(degree.key));
    }

    private Stream<Degree> degreesAfter(Estimate other, List<String> key) {
        double typical = other.isNearlyUnique(key) ? 1 : other.typicalDegree(key);
        return degrees.stream()
                .map(
                        own ->
                                new Degree(
                                        own.key,
                                        own.typical * typical,
                                        own.most * other.maxDegree(key)))
                .filter(degree -> Double.isFinite(degree.typical));
    }

    /** A key that is unique on one side is taken to be a foreign key on the other. */
    private double expectedResults(Estimate other, List<String> key) {
        if (isNearlyUnique(key) || other.isNearlyUnique(key)) {
            return Math.min(
                    other.isNearlyUnique(key) ? rows * other.selectivity : Double.POSITIVE_INFINITY,
                    isNearlyUnique(key) ? other.rows * selectivity : Double.POSITIVE_INFINITY);
        }
        double domain =
                Math.max(
                        Math.min(combinations(key), rows / selectivity),
                        Math.min(other.combinations(key), other.rows / other.selectivity));
        return domain > 0 ? RealSum.product(rows, other.rows) / domain : Math.max(rows, other.rows);
    }

    /**
     * By the largest degrees; or by the typical ones, with the inequality of Cauchy and Schwarz.
     */
    private double mostResults(Estimate other, List<String> key) {
        double certain =
                Math.min(
                        RealSum.product(maxRows, Math.min(other.maxRows, other.maxDegree(key))),
                        RealSum.product(other.maxRows, maxDegree(key)));
        double likely =
                Math.sqrt(maxRows * typicalDegree(key))
                        * Math.sqrt(other.maxRows * other.typicalDegree(key));
        likely = Math.min(likely, other.isNearlyUnique(key) ? maxRows : likely);
        likely = Math.min(likely, isNearlyUnique(key) ? other.maxRows : likely);
        double hotPair = maxDegree(key) * other.maxDegree(key);
        return Math.min(certain, Math.max(likely, Double.isFinite(hotPair) ? hotPair : 0));
    }

    /** What is known of some relations, in words. */
    public static String describe(List<Estimate> relations) {
        List<String> all =
                relations.stream().flatMap(own -> own.describe().stream()).distinct().toList();
        return all.isEmpty() ? "nothing" : String.join("; ", all);
    }

    private Optional<String> describe() {
        Set<String> facts = new LinkedHashSet<>();
        if (sized) {
            String count =
                    String.format(
                            Locale.ROOT, Math.round(rows) == 1 ? "%.0f row" : "%,.0f rows", rows);
            facts.add(selectivity < 1 ? "about " + count : count);
        }
        for (Degree degree : degrees) {
            boolean isMinimal =
                    within(degree.key)
                            .noneMatch(
                                    part ->
                                            part.key.size() < degree.key.size()
                                                    && isNearlyUnique(part.key));
            if (isNearlyUnique(degree.key) && isMinimal) {
                facts.add((maxDegree(degree.key) == 1 ? "unique " : "nearly unique ") + degree.key);
            }
        }
        return facts.isEmpty()
                ? Optional.empty()
                : Optional.of(name + " has " + String.join(", ", facts));
    }
}
