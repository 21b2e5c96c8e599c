package io.flinkmpc.sql.bridge;

import io.flinkmpc.LoadReport;
import io.flinkmpc.MpcResult;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.flink.annotation.Internal;

/**
 * The operators that have been built for one join: some for each job that its table was part of.
 * Flink runs the equal joins of a job as one, also those of different queries, so they all have the
 * same instance of this class.
 */
@Internal
public final class JoinRuns {
    /** Each keeps its part of a job graph alive. */
    private static final int REMEMBERED = 100;

    private static final Map<String, WeakReference<JoinRuns>> BY_DIGEST = new WeakHashMap<>();

    /** The key of this instance in the map, whose entry goes when nothing holds the key. */
    private final String digest;

    private final Deque<MpcResult<?>> results = new ConcurrentLinkedDeque<>();

    private JoinRuns(String digest) {
        this.digest = digest;
    }

    /** Takes a text that is equal only for equal joins over equal inputs. */
    public static synchronized JoinRuns of(String digest) {
        WeakReference<JoinRuns> known = BY_DIGEST.remove(digest);
        JoinRuns runs = known == null ? null : known.get();
        if (runs == null) {
            runs = new JoinRuns(digest);
        }
        BY_DIGEST.put(runs.digest, new WeakReference<>(runs));
        return runs;
    }

    public void add(MpcResult<?> result) {
        results.add(result);
        if (results.size() > REMEMBERED) {
            results.poll();
        }
    }

    /** The reports of those that a finished job has run. */
    public List<LoadReport> reports(Map<String, Object> accumulators, long jobMillis) {
        return reportsOf(results, accumulators, jobMillis);
    }

    /** The same, for any joins. */
    public static List<LoadReport> reportsOf(
            Collection<MpcResult<?>> joins, Map<String, Object> accumulators, long jobMillis) {
        List<LoadReport> reports = new ArrayList<>();
        for (MpcResult<?> join : joins) {
            try {
                reports.add(join.report(accumulators, jobMillis));
            } catch (IllegalArgumentException ofAnotherJob) {
                // It has no report in this one.
            }
        }
        return reports;
    }

    /** About how many rows the join has at least, by what a running job has counted so far. */
    public double countedRows(Map<String, Object> accumulators) {
        return results.stream().mapToDouble(run -> run.countedRows(accumulators)).sum();
    }
}
