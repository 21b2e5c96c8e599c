/**
 * Questions about relational trees and their expressions, small changes to them, and their text.
 */
package io.flinkmpc.sql.planner.trees;
