/** HyperCube shares: how many ways to cut each dimension of a grid of p workers. */
package io.flinkmpc.core.shares;
