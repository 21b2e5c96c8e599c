package io.flinkmpc.benchmarks.sweep;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.pages.Page;

/** Generated relations in the engine's own form. */
public final class InstancePages {
    private InstancePages() {}

    /** A whole relation as one page. */
    public static Page whole(Instance instance, String relation) {
        Page page = new Page(instance.columns(relation).size());
        instance.generate(
                relation,
                0,
                1,
                tuple -> {
                    for (int column = 0; column < tuple.length; column++) {
                        page.column(column).addWord(tuple[column]);
                    }
                    page.endRows(1);
                });
        return page;
    }
}
