package io.flinkmpc.rounds;

import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/** The tables that one task of a scan gets from other scans, before it reads its own input. */
@Internal
public final class SideInputs {
    private final Plan plan;
    private final Workspace workspace;
    private final Map<Table, PageStore> stores = new HashMap<>();
    private final OperatorCounts counts = new OperatorCounts();
    private long received;
    private long bytes;

    public SideInputs(Plan plan, Workspace workspace) {
        this.plan = plan;
        this.workspace = workspace;
    }

    /** Takes a block from the exchange, and counts it as load. */
    public void accept(Block block) {
        Table table = plan.table(block.table());
        received += block.rows();
        bytes += block.wireBytes();
        long spilled = workspace.spilledBytes();
        read(table).add(block.order(), block.page());
        counts.add(table.operator(), OperatorCounts.Figure.BYTES, block.wireBytes());
        counts.add(
                table.operator(),
                OperatorCounts.Figure.SPILLED_BYTES,
                workspace.spilledBytes() - spilled);
    }

    /** The tuples and keys that arrived. */
    public long received() {
        return received;
    }

    /** Their size on the wire. */
    public long bytes() {
        return bytes;
    }

    public OperatorCounts counts() {
        return counts;
    }

    public Plan plan() {
        return plan;
    }

    Workspace workspace() {
        return workspace;
    }

    PageStore read(Table table) {
        return stores.computeIfAbsent(table, unused -> new PageStore(workspace, table.width()));
    }
}
