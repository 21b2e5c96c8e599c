package io.flinkmpc.planner.plan;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.rounds.Facts;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * All that the tasks of a job need in order to derive its steps.
 *
 * @param nodes each after its inputs, so that serialising them takes no deep recursion
 * @param grouped whether equal tuples are summed, or every result is enumerated
 * @param forced the algorithm that the caller asked for, or null
 */
@Internal
public record PhysicalPlan(
        List<PlanNode> nodes,
        boolean grouped,
        List<Annotation> annotations,
        int workers,
        @Nullable Method forced)
        implements Serializable {
    /** Its attributes, and then the annotations, are the columns of the result. */
    public PlanNode root() {
        return nodes.get(nodes.size() - 1);
    }

    /** The scans, in the order of the inputs. */
    public List<PlanNode> scans() {
        return nodes.stream()
                .filter(node -> node.operator() instanceof Basic.Scan)
                .sorted(Comparator.comparingInt(node -> ((Basic.Scan) node.operator()).input()))
                .toList();
    }

    /** What was known of each input. */
    public List<Estimate> estimates() {
        return scans().stream().map(node -> ((Basic.Scan) node.operator()).estimate()).toList();
    }

    /** The alternative that a node took, if it is adaptive and the facts are those of its job. */
    public Optional<Integer> chosen(PlanNode node, Facts facts) {
        return fact(Facts.CHOSEN, node, facts).map(Integer::valueOf);
    }

    Optional<String> fact(String name, PlanNode node, Facts facts) {
        return node.operator() instanceof Adaptive
                ? Optional.ofNullable(facts.texts().get(name + idOf(node)))
                : Optional.empty();
    }

    /** The number under which a job reports on a node; the same in every copy of the plan. */
    @SuppressWarnings("ReferenceEquality")
    public int idOf(PlanNode node) {
        int id = 0;
        while (id < nodes.size() && nodes.get(id) != node) {
            id++;
        }
        return id;
    }
}
