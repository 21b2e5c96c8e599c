package io.flinkmpc.planner.plan;

import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.cost.Cost;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;

/**
 * An operator over some inputs. A node that is the input of several others runs once, so compare
 * and hash nodes by identity.
 *
 * @param attributes those of its result, in order; the annotations of a grouped query follow them
 * @param conditions those that it checks, each as soon as its attributes have met; of an adaptive
 *     operator, those of its joins
 * @param rows its estimated results; NaN if they are unknown
 * @param cost its own {@link Cost#bytes}, without that of its inputs; NaN if that is unknown. An
 *     order of binary joins has its whole cost at the last join.
 */
@Internal
public record PlanNode(
        PhysicalOperator operator,
        List<PlanNode> inputs,
        List<String> attributes,
        List<Condition> conditions,
        double rows,
        double cost)
        implements Serializable {
    public PlanNode {
        inputs = List.copyOf(inputs);
        attributes = List.copyOf(attributes);
        conditions = List.copyOf(conditions);
    }

    /** A copy with another price. */
    public PlanNode at(Cost price) {
        return new PlanNode(operator, inputs, attributes, conditions, rows, price.bytes());
    }

    /** The input of an operator that has one. */
    public PlanNode input() {
        return inputs.get(0);
    }

    /** Whether its result is a set without annotations, as on the right of a semi join. */
    public boolean isSet() {
        return (operator instanceof Basic.Project project && project.asSet())
                || (!inputs.isEmpty() && input().isSet());
    }

    /** This node and all below it, each once, and each before its inputs. */
    public List<PlanNode> nodes() {
        return nodes(PlanNode::inputs);
    }

    /** The same, along only some inputs of each. */
    List<PlanNode> nodes(Function<PlanNode, List<PlanNode>> inputsOf) {
        Deque<PlanNode> nodes = new ArrayDeque<>();
        collect(inputsOf, new IdentityHashMap<>(), nodes);
        return List.copyOf(nodes);
    }

    private void collect(
            Function<PlanNode, List<PlanNode>> inputsOf,
            IdentityHashMap<PlanNode, Boolean> seen,
            Deque<PlanNode> nodes) {
        if (seen.put(this, true) == null) {
            List<PlanNode> own = inputsOf.apply(this);
            for (int index = own.size() - 1; index >= 0; index--) {
                own.get(index).collect(inputsOf, seen, nodes);
            }
            nodes.addFirst(this);
        }
    }
}
