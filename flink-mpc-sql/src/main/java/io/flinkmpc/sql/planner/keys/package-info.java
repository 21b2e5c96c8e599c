/** Gives every equality one meaning, and finds the keys that a condition can be joined on. */
package io.flinkmpc.sql.planner.keys;
