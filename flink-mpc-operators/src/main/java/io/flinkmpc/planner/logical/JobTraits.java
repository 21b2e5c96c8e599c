package io.flinkmpc.planner.logical;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * What the job around a join allows, and asks of it.
 *
 * @param negligibleLoad a load of so many tuples is not worth the stages that would bound it
 * @param scans one for each stream; none where no scan waits
 * @param hinted the relations that the user wants broadcast
 */
@Internal
public record JobTraits(
        long negligibleLoad, Filtering filtering, List<Scan> scans, Set<Integer> hinted) {
    /** The model of the paper: stages are free, and all work is done in rounds. */
    public static final JobTraits MODEL = new JobTraits(0, Filtering.NEVER, List.of(), Set.of());

    /** When a scan filters its tuples by the keys of other scans. */
    public enum Filtering {
        NEVER,
        BY_SIZE,
        ALWAYS
    }

    /**
     * The tasks that read one stream.
     *
     * @param inputs the relations that it feeds
     * @param waits whether it can take tables from other scans before it reads its stream
     * @param outputs the exchanges that it may write, each of which claims network buffers
     * @param after the relations of waiting scans whose tasks must have run before it can end
     */
    public record Scan(List<Integer> inputs, boolean waits, int outputs, Set<Integer> after) {}

    public Optional<Scan> scanOf(int input) {
        return scans.stream().filter(scan -> scan.inputs.contains(input)).findFirst();
    }
}
