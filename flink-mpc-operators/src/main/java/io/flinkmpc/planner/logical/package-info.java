/** The query as the planner gets it: relations, how they are joined, and what is known of them. */
package io.flinkmpc.planner.logical;
