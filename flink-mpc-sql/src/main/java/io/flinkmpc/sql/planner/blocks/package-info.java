/** Turns a block of joins into a rule and its inputs, and adds our operators for it. */
package io.flinkmpc.sql.planner.blocks;
