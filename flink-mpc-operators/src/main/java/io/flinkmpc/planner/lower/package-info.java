/**
 * Turns a physical plan into steps, in each task. It makes no choice before the job. Inside the
 * job, the steps of an adaptive operator choose among the plans that it was given.
 */
package io.flinkmpc.planner.lower;
