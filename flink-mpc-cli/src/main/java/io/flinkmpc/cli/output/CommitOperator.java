package io.flinkmpc.cli.output;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.TreeMap;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * The job's last task. Its input ends only when every writer has finished, and holds the message of
 * exactly one attempt of each. So a job that nobody waits for still commits its own output.
 */
final class CommitOperator extends AbstractStreamOperator<Void>
        implements OneInputStreamOperator<byte[], Void>, BoundedOneInput {
    private static final long serialVersionUID = 1L;

    /** One lost request should not cost a whole job, which may have no restarts. */
    private static final int MOST_TRIES = 3;

    private final Staging staging;
    private final int headerSize;
    private final TreeMap<String, Long> sizes = new TreeMap<>();

    CommitOperator(Staging staging, int headerSize) {
        this.staging = staging;
        this.headerSize = headerSize;
    }

    /** What a writer sends when its part is complete. */
    static byte[] message(String part, long size) {
        return (size + " " + part).getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public void processElement(StreamRecord<byte[]> record) {
        String[] words = new String(record.getValue(), StandardCharsets.UTF_8).split(" ", 2);
        sizes.put(words[1], Long.valueOf(words[0]));
    }

    @Override
    public void endInput() throws Exception {
        boolean isRetry = getRuntimeContext().getTaskInfo().getAttemptNumber() > 0;
        for (int tries = 1; ; tries++) {
            try {
                staging.commit(sizes, headerSize, isRetry);
                return;
            } catch (IOException e) {
                if (tries == MOST_TRIES) {
                    throw CommitFailure.inJob(staging, e);
                }
            }
        }
    }
}
