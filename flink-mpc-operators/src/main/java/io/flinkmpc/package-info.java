/**
 * The library's entry points: {@link io.flinkmpc.MpcJoin} for joins and join-aggregates, and the
 * reports that say how a query runs and what it cost.
 */
package io.flinkmpc;
