package io.flinkmpc.runtime;

import io.flinkmpc.pages.PageSink;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;

/**
 * Turns a plan's result pages into records.
 *
 * @param <T> the type of the records
 */
@Internal
public interface PageWriter<T> extends Serializable {
    TypeInformation<T> type();

    /** Starts one worker's output. The sink is flushed once, after the last page. */
    PageSink open(TaskContext task, Collector<T> out);
}
