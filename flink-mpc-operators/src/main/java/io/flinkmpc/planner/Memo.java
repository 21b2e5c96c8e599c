package io.flinkmpc.planner;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The latest results of a pure function, for all threads. Each task plans its job again, and the
 * searches in that are the same for all tasks of a JVM.
 *
 * @param <K> all that the function depends on, with no object of the user's in it
 * @param <V> an immutable result
 */
final class Memo<K, V> {
    private static final int MOST_RESULTS = 64;

    private final Map<K, V> results = new LinkedHashMap<>();

    V get(K key, Supplier<V> function) {
        synchronized (results) {
            V known = results.get(key);
            if (known != null) {
                return known;
            }
        }
        V result = function.get();
        synchronized (results) {
            results.put(key, result);
            if (results.size() > MOST_RESULTS) {
                results.remove(results.keySet().iterator().next());
            }
        }
        return result;
    }
}
