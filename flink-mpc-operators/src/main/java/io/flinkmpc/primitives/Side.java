package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * One relation of a {@link KeyGroups}.
 *
 * @param sums what to sum over the relation's tuples with each key
 * @param keepsTuples whether the tuples are needed afterwards, or the sums alone
 */
@Internal
public record Side(Relation relation, List<Sum> sums, boolean keepsTuples) {
    /**
     * A sum for each key.
     *
     * @param name the column that the sum becomes
     * @param column the column to sum, or null to count tuples as a double
     */
    public record Sum(Label name, @Nullable Label column, Annotation annotation) {
        public static Sum count(Label name) {
            return new Sum(name, null, RealSum.INSTANCE);
        }

        public static Sum real(Label name, Label column) {
            return new Sum(name, column, RealSum.INSTANCE);
        }
    }

    public static Side tuples(Relation relation, List<Sum> sums) {
        return new Side(relation, sums, true);
    }

    public static Side sumsOnly(Relation relation, List<Sum> sums) {
        return new Side(relation, sums, false);
    }

    List<Label> names() {
        return sums.stream().map(Sum::name).toList();
    }

    List<Annotation> annotations() {
        return sums.stream().map(Sum::annotation).toList();
    }

    /** What each tuple of a page adds to each sum. */
    Page terms(Page page) {
        Column[] terms = new Column[sums.size()];
        for (int index = 0; index < terms.length; index++) {
            Label column = sums.get(index).column();
            terms[index] =
                    column == null
                            ? RealSum.ones(page.rows())
                            : page.column(relation.position(column));
        }
        return new Page(page.rows(), terms);
    }
}
