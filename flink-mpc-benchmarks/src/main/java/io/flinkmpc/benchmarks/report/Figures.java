package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.runs.RunSet;
import java.util.Locale;
import java.util.function.Supplier;

/** Numbers and cells as text. */
final class Figures {
    private Figures() {}

    /** About three digits. */
    static String significant(double value) {
        if (value >= 100) {
            return count(Math.round(value));
        }
        return String.format(Locale.ROOT, value >= 10 ? "%.1f" : "%.2f", value);
    }

    static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** The median job time in seconds, and the number of runs that it is the median of. */
    static String jobTime(RunSet cell) {
        return of(cell, () -> significant(cell.median(Run::jobMillis) / 1e3) + runs(cell));
    }

    /** The median seconds of the whole process, and its peak memory in GiB. */
    static String process(RunSet cell) {
        return of(cell, () -> significant(cell.median(Run::processMillis) / 1e3) + memory(cell));
    }

    /** The median job time in seconds, and the peak memory in GiB. */
    static String jobAndMemory(RunSet cell) {
        return of(cell, () -> significant(cell.median(Run::jobMillis) / 1e3) + memory(cell));
    }

    static String runs(RunSet cell) {
        return " (" + cell.runs().size() + ")";
    }

    /**
     * A cell's figure, marked if it is a lower bound or Flink ran a join, or the reason why there
     * is none.
     */
    static String of(RunSet cell, Supplier<String> figure) {
        if (cell.hasFigures()) {
            boolean leftToFlink = cell.runs().stream().anyMatch(Run::leftToFlink);
            return (cell.is(Outcome.CAPPED) ? "> " : "") + figure.get() + (leftToFlink ? " †" : "");
        }
        if (cell.is(Outcome.WRONG)) {
            return "**wrong answer**";
        }
        return cell.is(Outcome.FAILED) ? "failed" : MarkdownTable.ABSENT;
    }

    private static String memory(RunSet cell) {
        double bytes = cell.median(Run::peakBytes);
        return bytes == 0 ? "" : String.format(Locale.ROOT, " / %.1f", bytes / (1 << 30));
    }
}
