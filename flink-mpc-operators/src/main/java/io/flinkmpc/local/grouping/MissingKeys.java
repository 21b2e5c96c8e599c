package io.flinkmpc.local.grouping;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** The keys that one store has and another lacks, at one worker. NULL is a value here. */
@Internal
public final class MissingKeys {
    private MissingKeys() {}

    /** Each key of {@code wanted} that {@code present} does not have, once. */
    public static PageStore of(
            PageStore wanted, int[] wantedKey, PageStore present, int[] presentKey) {
        return Combiner.collect(
                wanted.workspace(),
                wantedKey.length,
                List.of(),
                sink ->
                        Pieces.forEach(
                                List.of(present, wanted),
                                List.of(presentKey, wantedKey),
                                piece -> {
                                    KeyTable known = new KeyTable(presentKey.length);
                                    piece.get(0)
                                            .forEach(page -> known.add(page.select(presentKey)));
                                    piece.get(1)
                                            .forEach(
                                                    page ->
                                                            sink.add(
                                                                    unknown(
                                                                            page.select(wantedKey),
                                                                            known)));
                                }));
    }

    private static Page unknown(Page keys, KeyTable known) {
        int[] found = known.find(keys);
        return keys.filter(row -> found[row] < 0);
    }
}
