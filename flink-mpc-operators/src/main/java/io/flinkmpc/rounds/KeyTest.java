package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageSink;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * A test of one word of an input's tuples. One that fails it is going to be dropped, so a scan that
 * can read that word from a record need not make the tuple at all.
 */
@Internal
public interface KeyTest {
    /** The column of the input. */
    int column();

    boolean mayMatch(long word);

    /** A pipe on an input, with tests that it is going to apply. */
    interface Offering extends PageSink {
        List<KeyTest> tests();
    }
}
