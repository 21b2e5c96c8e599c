package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageSink;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Local work that every worker does once, on its part of the tables that the step reads.
 *
 * @param operator the number of the operator that added it
 * @param early whether it runs as soon as it can, and not as late
 */
record Step(
        String name,
        int operator,
        Prominence prominence,
        List<Table> reads,
        List<Table> writes,
        Kind kind,
        boolean early,
        Work work) {
    /** A round is named after its most prominent steps. */
    enum Prominence {
        NAMED,
        /** It has only the name of its operator. */
        MINOR,
        /** It is known to have had no tuples. */
        UNUSED
    }

    /** What the scheduler has to know of the work. */
    enum Kind {
        /** Its time is about that of reading its input. */
        LINEAR,
        /** It may write far more than it reads. */
        GROWING,
        /** May write more than it reads, but not much more than the plan's input, of known size. */
        BOUNDED,
        /** A pipe that moves to the writers of its table, unless something else reads that. */
        PIPE,
        /** A pipe that always moves to the writers of its table. */
        TAP
    }

    /** The work itself. */
    sealed interface Work {}

    /** Work on whole tables. */
    record Batch(Consumer<Worker> action) implements Work {}

    /** Work on one page after another of the one table that the step reads. */
    record Streaming(Function<Sender, PageSink> opener) implements Work {}

    /**
     * The same in the scan of the first table that the step reads. The others are its side inputs.
     */
    record Probing(Function<Worker, PageSink> opener) implements Work {}

    void run(Worker worker) {
        if (work instanceof Batch batch) {
            batch.action().accept(worker);
        } else {
            PageSink sink = open(worker);
            worker.read(reads.get(0)).forEach(sink);
            sink.flush();
        }
    }

    PageSink open(Sender sender) {
        return ((Streaming) work).opener().apply(sender);
    }
}
