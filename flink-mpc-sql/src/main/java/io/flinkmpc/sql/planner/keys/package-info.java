/**
 * Prepares a tree for the split: gives every equality one meaning, and turns subqueries into joins.
 */
package io.flinkmpc.sql.planner.keys;
