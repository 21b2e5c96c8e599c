package io.flinkmpc.local.conditions;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** One side of a comparison: an attribute, with keys that compare with those of the other side. */
@Internal
public record Comparand(String attribute, SortKeys keys) implements Serializable {
    /** Its keys for the rows of a page with named columns. */
    public Column keysIn(Page page, List<Label> columns) {
        return keys.of(page.column(columns.indexOf(Label.attribute(attribute))));
    }
}
