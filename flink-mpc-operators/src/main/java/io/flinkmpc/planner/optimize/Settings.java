package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.plan.Method;
import javax.annotation.Nullable;

/**
 * What is the same throughout the plan of a query.
 *
 * @param forced the algorithm that the caller asked for, or null
 */
record Settings(int workers, boolean grouped, @Nullable Method forced) {}
