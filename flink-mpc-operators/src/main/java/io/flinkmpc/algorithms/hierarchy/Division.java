package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Packing;
import java.util.List;
import java.util.Map;

/**
 * A sub-instance divided into cells, such that each of its results arises in exactly one.
 *
 * @param cells the tuples that each cell receives, and its fraction of the results
 * @param routes for each relation, where its tuples go
 */
record Division(List<Packing.Item> cells, Map<Integer, Route> routes) {}
