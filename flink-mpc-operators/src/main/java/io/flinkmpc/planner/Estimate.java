package io.flinkmpc.planner;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Page;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * What is believed of a relation or of a join. All of it may be wrong, which costs only time.
 *
 * @param sized whether the rows are known at all
 * @param rows the expected number of tuples
 * @param atMost the most tuples, if the degrees are right
 * @param kept the fraction of the rows that filters are expected to leave
 * @param values by attribute
 * @param degrees those that are known
 */
@Internal
public record Estimate(
        String name,
        boolean sized,
        double rows,
        double atMost,
        double kept,
        Map<String, Values> values,
        List<Degree> degrees)
        implements Serializable {
    /** A relation of unknown size is taken to be this large, and so is never broadcast. */
    private static final double UNKNOWN_ROWS = 1e8;

    private static final double NEARLY_UNIQUE = 1.1;

    /** Summing a relation does not pay where it is expected to keep this much of it. */
    private static final double MOSTLY_DISTINCT = 0.5;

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
        return new Estimate(name, false, UNKNOWN_ROWS, UNKNOWN_ROWS, 1, values, List.of());
    }

    static Hypergraph hypergraph(List<Estimate> relations) {
        return Hypergraph.of(relations.stream().map(Estimate::attributes).toList());
    }

    /** The same with a size: the rows before a filter, and the fraction that it keeps. */
    public Estimate withRows(double unfiltered, double fraction) {
        double left = Math.max(1, unfiltered * fraction);
        return new Estimate(name, true, left, left, fraction, values, degrees);
    }

    public Estimate with(String attribute, Values known) {
        Map<String, Values> all = new LinkedHashMap<>(values);
        all.put(attribute, known);
        return new Estimate(name, sized, rows, atMost, kept, all, degrees);
    }

    public Estimate with(Degree known) {
        List<Degree> all = Stream.concat(degrees.stream(), Stream.of(known)).toList();
        return new Estimate(name, sized, rows, atMost, kept, values, all);
    }

    List<String> attributes() {
        return List.copyOf(values.keySet());
    }

    List<String> sharedWith(Estimate other) {
        return values.keySet().stream().filter(other.values::containsKey).toList();
    }

    double bytes() {
        return rows * Math.max(1, values.values().stream().mapToDouble(Values::bytes).sum());
    }

    /** The largest degree of a key; infinite if that is unknown. */
    double most(List<String> key) {
        return within(key).mapToDouble(Degree::most).min().orElse(Double.POSITIVE_INFINITY);
    }

    double typical(List<String> key) {
        return within(key).mapToDouble(Degree::typical).min().orElse(Double.POSITIVE_INFINITY);
    }

    /**
     * About the most tuples beyond an even share that a worker gets if they are hashed on a key:
     * those of the hottest value, and the largest of p deviations. Infinite if the degrees are
     * unknown.
     */
    double excessIfHashed(List<String> key, int workers) {
        double variance = rows * typical(key) / workers;
        return most(key) + Math.sqrt(2 * StrictMath.log(workers) * variance);
    }

    boolean isNearlyUnique(List<String> key) {
        return typical(key) <= NEARLY_UNIQUE || (sized && rows <= 1);
    }

    boolean isMostlyDistinct(List<String> attributes) {
        return isNearlyUnique(attributes)
                || combinations(attributes) >= MOSTLY_DISTINCT * rows / kept;
    }

    /** The combinations of values of some attributes, if they are independent; 0 if unknown. */
    public double combinations(List<String> key) {
        return key.stream()
                .mapToDouble(name -> Objects.requireNonNull(values.get(name)).distinct)
                .reduce(1, RealSum::product);
    }

    /** Whether anything is known of how the values of a key repeat. */
    boolean knowsRepeats(List<String> key) {
        return combinations(key) > 0 || within(key).findAny().isPresent();
    }

    /** The same tuples with fewer attributes. */
    Estimate keeping(Collection<String> attributes) {
        Map<String, Values> left = new LinkedHashMap<>(values);
        left.keySet().retainAll(attributes);
        List<Degree> known =
                degrees.stream().filter(one -> attributes.containsAll(one.key)).toList();
        return new Estimate(name, sized, rows, atMost, kept, left, known);
    }

    /** One tuple for each combination of some attributes. */
    Estimate summedBy(List<String> attributes) {
        double groups =
                combinations(attributes) > 0 ? Math.min(rows, combinations(attributes)) : rows;
        Estimate narrow = keeping(attributes).with(Degree.unique(attributes));
        return new Estimate(
                name,
                sized || attributes.isEmpty(),
                groups,
                groups,
                kept,
                narrow.values,
                narrow.degrees);
    }

    /** After each worker has summed its own equal tuples. */
    Estimate partlySummed(int workers) {
        double groups = workers * combinations(attributes());
        return groups > 0 && groups < rows
                ? new Estimate(
                        name, sized || values.isEmpty(), groups, groups, kept, values, degrees)
                : this;
    }

    /**
     * With one more tuple for each key of another relation that it lacks. Those are NULL in all
     * else, so only the degrees of the key still hold.
     */
    Estimate completed(List<String> key, Estimate other) {
        double keys =
                other.combinations(key) > 0 ? Math.min(other.rows, other.combinations(key)) : 0;
        double all = Math.max(rows / kept, keys);
        List<Degree> known = within(key).toList();
        return new Estimate(name, sized, all, Math.max(all, atMost), 1, values, known);
    }

    /** The same, knowing nothing of how values repeat in any of some attributes. */
    Estimate withoutDegreesOf(List<String> attributes) {
        List<Degree> known =
                degrees.stream().filter(one -> Collections.disjoint(one.key, attributes)).toList();
        return new Estimate(name, sized, rows, atMost, kept, values, known);
    }

    Estimate withoutDegrees() {
        return withoutDegreesOf(attributes());
    }

    Estimate join(Estimate other) {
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
                kept * other.kept,
                both,
                known);
    }

    /** Whether this join can have more tuples than its parts together. */
    boolean mayOutgrow(List<Estimate> parts) {
        return atMost > parts.stream().mapToDouble(Estimate::atMost).sum();
    }

    private Stream<Degree> within(List<String> key) {
        return degrees.stream().filter(degree -> key.containsAll(degree.key));
    }

    private Stream<Degree> degreesAfter(Estimate other, List<String> key) {
        double typical = other.isNearlyUnique(key) ? 1 : other.typical(key);
        return degrees.stream()
                .map(own -> new Degree(own.key, own.typical * typical, own.most * other.most(key)))
                .filter(degree -> Double.isFinite(degree.typical));
    }

    /** A key that is unique on one side is taken to be a foreign key on the other. */
    private double expectedResults(Estimate other, List<String> key) {
        if (isNearlyUnique(key) || other.isNearlyUnique(key)) {
            return Math.min(
                    other.isNearlyUnique(key) ? rows * other.kept : Double.POSITIVE_INFINITY,
                    isNearlyUnique(key) ? other.rows * kept : Double.POSITIVE_INFINITY);
        }
        double domain =
                Math.max(
                        Math.min(combinations(key), rows / kept),
                        Math.min(other.combinations(key), other.rows / other.kept));
        return domain > 0 ? RealSum.product(rows, other.rows) / domain : Math.max(rows, other.rows);
    }

    /**
     * By the largest degrees; or by the typical ones, with the inequality of Cauchy and Schwarz.
     */
    private double mostResults(Estimate other, List<String> key) {
        double certain =
                Math.min(
                        RealSum.product(atMost, Math.min(other.atMost, other.most(key))),
                        RealSum.product(other.atMost, most(key)));
        double likely =
                Math.sqrt(atMost * typical(key)) * Math.sqrt(other.atMost * other.typical(key));
        likely = Math.min(likely, other.isNearlyUnique(key) ? atMost : likely);
        likely = Math.min(likely, isNearlyUnique(key) ? other.atMost : likely);
        double hotPair = most(key) * other.most(key);
        return Math.min(certain, Math.max(likely, Double.isFinite(hotPair) ? hotPair : 0));
    }

    /** What is known, in words. */
    String describe() {
        List<String> facts = new ArrayList<>();
        if (sized) {
            facts.add(
                    String.format(
                            Locale.ROOT,
                            "%s%,.0f %s",
                            kept < 1 ? "about " : "",
                            rows,
                            Math.round(rows) == 1 ? "row" : "rows"));
        }
        degrees.stream()
                .filter(degree -> isNearlyUnique(degree.key))
                .filter(
                        degree ->
                                within(degree.key)
                                        .allMatch(
                                                other ->
                                                        other.key.size() == degree.key.size()
                                                                || !isNearlyUnique(other.key)))
                .map(degree -> (most(degree.key) == 1 ? "unique " : "nearly unique ") + degree.key)
                .distinct()
                .forEach(facts::add);
        return facts.isEmpty() ? "" : name + " has " + String.join(", ", facts);
    }
}
