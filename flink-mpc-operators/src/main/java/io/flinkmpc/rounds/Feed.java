package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * One sender's part of an input, on its way through the input's pipes. What steps will read is sent
 * to the workers round-robin, which gives the even start that the MPC model assumes.
 */
@Internal
public final class Feed implements PageSink {
    private final ScanOutlet outlet;
    private final PageSink entry;
    private final OperatorCounts counts = new OperatorCounts();
    private final int operator;

    /**
     * One of the tasks that read an input.
     *
     * @param index a number below {@code senders}, and below 65,536
     * @param budget the bytes that it may hold on the heap
     * @param sides null if it has not waited for any other scan
     */
    public record Task(int index, int senders, long budget, @Nullable SideInputs sides) {}

    Feed(Plan plan, int input, Task task, Exchange exchange) {
        this.outlet = new ScanOutlet(plan, input, task, exchange, counts);
        this.entry = outlet.write(plan.input(input));
        this.operator = plan.input(input).operator();
    }

    /** The tests that the input's first pipe is going to apply. */
    public List<KeyTest> tests() {
        return outlet.first == null ? List.of() : outlet.first.tests();
    }

    /** Counts tuples of the input that failed one of those, and were never made. */
    public void countSkipped(long rows) {
        counts.add(operator, OperatorCounts.Figure.ROWS, rows);
    }

    /** Counts processor time as that of this input's scan. */
    public void charge(long nanos) {
        counts.add(operator, OperatorCounts.Figure.CPU_NANOS, nanos);
    }

    /** What the scan and its pipes have done. */
    public OperatorCounts counts() {
        return counts;
    }

    @Override
    public void add(Page page) {
        entry.add(page);
    }

    /** Ends the input. */
    @Override
    public void flush() {
        outlet.close();
    }

    /** To a step that probes side inputs, the task is a worker that has just those tables. */
    private static final class ScanOutlet extends Outlet implements Worker {
        private final Task task;
        private final Exchange exchange;
        private final OperatorCounts counts;
        private final @Nullable Step onlyPipe;
        @Nullable private KeyTest.Offering first;
        private long order;

        ScanOutlet(Plan plan, int input, Task task, Exchange exchange, OperatorCounts counts) {
            super(plan, exchange, counts);
            this.task = task;
            this.exchange = exchange;
            this.counts = counts;
            List<Integer> pipes = plan.pipesOf(plan.input(input));
            this.onlyPipe =
                    pipes.size() == 1 && !exchange.carries(plan.input(input))
                            ? plan.pipe(pipes.get(0))
                            : null;
            this.order = Block.firstOrder(-1 - input, task.index);
        }

        @Override
        public int index() {
            return task.index;
        }

        @Override
        public int senders() {
            return task.senders;
        }

        @Override
        public long budget() {
            return task.budget;
        }

        @Override
        public Workspace workspace() {
            return sides().workspace();
        }

        @Override
        public PageStore read(Table table) {
            return sides().read(table);
        }

        @Override
        public Facts facts() {
            throw new IllegalStateException("Only rounds give facts to the report");
        }

        @Override
        public OperatorCounts counts() {
            return counts;
        }

        @Override
        public <T> T derive(Object key, Class<T> type, Supplier<T> computation) {
            return computation.get();
        }

        @Override
        long nextOrder() {
            return order++;
        }

        @Override
        Optional<PageSink> openOwn(Table table) {
            return exchange.carries(table)
                    ? Optional.of(fanout(table).inTurn(task.index + table.id()))
                    : Optional.empty();
        }

        @Override
        PageSink openPipe(Step pipe) {
            PageSink sink =
                    pipe.work() instanceof Step.Probing probing
                            ? probing.opener().apply(this)
                            : super.openPipe(pipe);
            if (pipe.equals(onlyPipe) && sink instanceof KeyTest.Offering offering) {
                first = offering;
            }
            return sink;
        }

        private SideInputs sides() {
            return Objects.requireNonNull(
                    task.sides, "This scan has not waited for its side inputs");
        }
    }
}
