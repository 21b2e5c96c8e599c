package io.flinkmpc.local.join;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * Finds out whether every build side of a local join is unique on its key. The join then has no
 * more results than its largest relation, the probe side, has tuples.
 */
@Internal
public final class UniqueBuildSides {
    private UniqueBuildSides() {}

    /** Whether each other relation in turn is unique on the attributes that are known by then. */
    public static boolean holdIn(JoinShape shape, List<PageStore> stores) {
        if (!Pieces.fits(stores)) {
            return false;
        }
        Hypergraph keys = shape.keys();
        List<Integer> rest = new ArrayList<>(Pieces.largestFirst(stores));
        Set<String> known = new HashSet<>(keys.edge(rest.remove(0)));
        Set<List<Object>> tried = new HashSet<>();
        for (int before = -1; before != rest.size(); ) {
            before = rest.size();
            for (Integer relation : List.copyOf(rest)) {
                List<String> key = keys.edge(relation).stream().filter(known::contains).toList();
                if (tried.add(List.of(relation, key))
                        && isUnique(stores.get(relation), shape.keyPositions(relation, key))) {
                    known.addAll(keys.edge(relation));
                    rest.remove(relation);
                }
            }
        }
        return rest.isEmpty();
    }

    private static boolean isUnique(PageStore store, int[] key) {
        KeyTable seen = new KeyTable(key.length);
        long rows = 0;
        for (PageStore chunk : store.chunks(PageBuffer.LARGEST / 2)) {
            seen.add(chunk.readAll().select(key));
            rows += chunk.rows();
            if (seen.size() < rows) {
                return false;
            }
        }
        return true;
    }
}
