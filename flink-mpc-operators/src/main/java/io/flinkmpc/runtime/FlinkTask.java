package io.flinkmpc.runtime;

import io.flinkmpc.core.query.QueryException;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.core.memory.ManagedMemoryUseCase;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.streaming.api.graph.StreamConfig;
import org.apache.flink.streaming.runtime.tasks.StreamTask;

/** What an operator of ours takes from the task that runs it. */
record FlinkTask(StreamTask<?, ?> task, StreamConfig config, RuntimeContext runtime) {
    /**
     * In automatic mode, one unbounded source anywhere makes a streaming job. That keeps no
     * exchanged data, so after a restart a round would miss what it had received.
     */
    void requireBatchJob() {
        if (isStreamingJob()) {
            throw new SuppressRestartsException(
                    new QueryException(
                            "The job runs in streaming mode, and flink-mpc needs batch mode. In"
                                    + " AUTOMATIC mode any unbounded source causes this: move it to"
                                    + " another job, and call"
                                    + " env.setRuntimeMode(RuntimeExecutionMode.BATCH)"));
        }
    }

    private boolean isStreamingJob() {
        try {
            return task.getEnvironment().getJobType() == JobType.STREAMING;
        } catch (NoSuchMethodError beforeFlink120) {
            // Only a batch job has a timer service of its own.
            return config.getTimerServiceProvider(runtime.getUserCodeClassLoader()) == null;
        }
    }

    /** The tasks that share this JVM's heap. */
    int slots() {
        return Math.max(1, cluster().get(TaskManagerOptions.NUM_TASK_SLOTS));
    }

    TaskContext context() {
        return new TaskContext(
                runtime.getTaskInfo().getIndexOfThisSubtask(),
                runtime.isObjectReuseEnabled(),
                task::isCanceled);
    }

    /** In the operator's share of managed memory. The caller closes it. */
    SpillingWorkspace workspace(Deployment deployment) {
        Environment environment = task.getEnvironment();
        double fraction =
                config.getManagedMemoryFractionOperatorUseCaseOfSlot(
                        ManagedMemoryUseCase.OPERATOR,
                        environment.getJobConfiguration(),
                        cluster(),
                        runtime.getUserCodeClassLoader());
        return new SpillingWorkspace(
                context(),
                SegmentPool.managed(environment.getMemoryManager(), fraction),
                environment.getIOManager().getSpillingDirectories(),
                HeapBudget.of(deployment.heapBudget(), slots()));
    }

    private Configuration cluster() {
        return task.getEnvironment().getTaskManagerInfo().getConfiguration();
    }
}
