package io.flinkmpc.algorithms.outer;

import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** The annotations of the row of NULLs that stands in for one side of an outer join. */
@Internal
@FunctionalInterface
public interface NullRow extends Serializable {
    /**
     * An annotation's value, so many times: the semiring's zero if the side has a factor of it, and
     * else its one.
     */
    Column column(int annotation, int rows);

    /**
     * Joins rows with the row of NULLs.
     *
     * @param present the columns of the page
     * @param wanted the columns of the result
     */
    default Page extend(Joins joins, Page page, List<Label> present, List<Label> wanted) {
        Column nulls = new Column();
        IntStream.range(0, page.rows()).forEach(row -> nulls.addNull());
        List<Label> annotations = joins.annotationColumns();
        Column[] columns = new Column[wanted.size()];
        int[] inPage = JoinShape.find(present, wanted);
        int[] inAnnotations = JoinShape.find(annotations, wanted);
        for (int index = 0; index < columns.length; index++) {
            Label name = wanted.get(index);
            int own = inPage[index];
            if (inAnnotations[index] < 0) {
                columns[index] = own < 0 ? nulls : page.column(own);
                continue;
            }
            columns[index] = column(inAnnotations[index], page.rows());
            Annotation annotation = joins.annotation(name);
            for (int row = 0; own >= 0 && row < page.rows(); row++) {
                annotation.times(columns[index], row, page.column(own), row);
            }
        }
        return new Page(page.rows(), columns);
    }
}
