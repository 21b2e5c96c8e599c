package io.flinkmpc.sql.bridge;

import java.util.List;
import java.util.Optional;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.delegation.Planner;

/** The place in Flink's batch optimiser where queries are split, for one planner. */
@Internal
public interface OptimizerHook {

    /** Decides whether a query is split, and hears how it went. Its exceptions fail the query. */
    @Internal
    interface Owner {
        /** Whether flink-mpc is turned on. */
        boolean isEnabled();

        /**
         * The options for the query that is being planned, or empty to leave it to Flink.
         *
         * @param mayBeShared whether another insert may have to see the very rows that this one
         *     computes. Flink shares them only if both are rewritten alike, with or without a join.
         */
        Optional<SplitOptions> options(boolean hasJoin, boolean mayBeShared);

        /** Called for every tree that Flink optimises, with whether it ends in a named table. */
        void optimising(boolean insert);

        /** Gives the joins that flink-mpc runs, and the others with their reasons. */
        void planned(List<SplitQuery.Part> joins, List<String> leftToFlink);

        /** Says that Flink has planned the query alone, because splitting it failed. */
        void failed(Throwable fault);
    }

    /** The hook of a planner, isolated or not. It does nothing until it has an owner. */
    static OptimizerHook of(Planner planner) {
        return BridgeClassLoader.create(
                planner, "ProgramHook", OptimizerHook.class, Planner.class, planner);
    }

    /** Whoever has been attached to this planner. */
    Optional<Owner> owner();

    /** Splits every later batch query as the owner says. */
    void attach(Owner owner);

    /** The environment that runs the planner's jobs. */
    StreamExecutionEnvironment environment();
}
