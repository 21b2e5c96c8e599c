package io.flinkmpc.rounds;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;

/** What steps tell the report. Facts leave through accumulators, never through an exchange. */
@Internal
public final class Facts implements Serializable {

    /** Text, followed by an adaptive operator's id: the number of the alternative that ran. */
    public static final String CHOSEN = "chosen.";

    /** Text, followed by that id: what its statistics showed. */
    public static final String MEASURED = "measured.";

    /** Text, followed by that id: what each alternative would have cost. */
    public static final String PRICES = "prices.";

    /** Number, followed by an algorithm's name: the load that {@code auto} predicted for it. */
    public static final String PREDICTED = "predicted.";

    /** Number, followed by a bound's name: a bound that only the job can measure. */
    public static final String BOUND = "bound.";

    /** Text, followed by a bound's name: what that bound was measured over. */
    public static final String BOUND_NOTE = "note.";

    /** Number, followed by a name: the tuples that took a branch of an algorithm. */
    public static final String BRANCH = "branch.";

    private static final long serialVersionUID = 1L;

    private final TreeMap<String, Double> numbers = new TreeMap<>();
    private final TreeMap<String, String> texts = new TreeMap<>();
    private volatile double listed;

    /** Says that a join of the plan is going to list about this many rows. */
    public synchronized void foresee(double rows) {
        listed = Math.max(listed, rows);
    }

    /** The most rows that were foreseen. Another thread may ask. */
    public double foreseen() {
        return listed;
    }

    /** Adds to a number, which is summed over workers and rounds. */
    public void add(String name, double amount) {
        numbers.merge(name, amount, Double::sum);
    }

    /** Sets a text. The first one stands. */
    public void put(String name, String text) {
        texts.putIfAbsent(name, text);
    }

    public void addAll(Facts other) {
        other.numbers.forEach(this::add);
        other.texts.forEach(this::put);
    }

    public Map<String, Double> numbers() {
        return Collections.unmodifiableMap(numbers);
    }

    public Map<String, String> texts() {
        return Collections.unmodifiableMap(texts);
    }
}
