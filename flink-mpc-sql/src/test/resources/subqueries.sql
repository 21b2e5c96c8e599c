-- Cases for SubqueriesTest, over the tables of Database.random. After a title:
--   atoms: the number of atoms in all rules
--   explain: part of the explanation
--   flink: why a join is left to Flink; if none is given, none is
--   duckdb: the query for DuckDB, where it refuses this one or departs from the standard

-- a row of constants that may be in a subquery
-- duckdb: SELECT NULL, TRUE, FALSE
SELECT (77, 2) IN (SELECT x, 2 FROM b), (1, 2) IN (SELECT id, 2 FROM b), (77, 2) IN (SELECT id, x FROM b)

-- two constants under OR
SELECT id FROM a WHERE 77 IN (SELECT id FROM b) OR 2 IN (SELECT id FROM b)

-- grouped by an outer column, which an equality makes an inner one
-- atoms: 2
SELECT id, (SELECT COUNT(*) FROM b WHERE b.k = a.k GROUP BY a.k) FROM a

-- NOT IN under OR on five columns
-- duckdb: SELECT id FROM a WHERE id = 1 OR NOT EXISTS (SELECT 1 FROM b WHERE (a.k = b.k AND a.j = b.j AND a.x = b.x AND a.m = b.m AND a.d = b.d) IS NOT FALSE)
SELECT id FROM a WHERE id = 1 OR (k, j, x, m, d) NOT IN (SELECT k, j, x, m, d FROM b)

-- a lateral aggregate keeps the rows without a match
-- atoms: 2
SELECT id, n, t FROM a, LATERAL (SELECT COUNT(*) AS n, MAX(s) AS t FROM b WHERE b.x = a.x) l

-- EXISTS ignores a LIMIT
-- atoms: 2
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.x = a.x LIMIT 1)

-- a positive count is EXISTS
-- explain: b: distinct x
SELECT id FROM a WHERE (SELECT COUNT(*) FROM b WHERE b.x = a.x) > 0

-- the count of no rows under HAVING and IN
-- atoms: 3
SELECT id, (SELECT COUNT(*) FROM b WHERE b.x = a.x HAVING COUNT(*) <= 1) FROM a WHERE k IN (SELECT COUNT(*) FROM c WHERE c.x = a.x)

-- the latest row for each
-- atoms: 2
SELECT id, (SELECT b.s FROM b WHERE b.k = a.k ORDER BY b.d DESC NULLS LAST, b.id LIMIT 1) FROM a

-- the latest two rows before each, by a floating-point order
SELECT a.id, l.id FROM a LEFT JOIN LATERAL (SELECT id FROM b WHERE b.k = a.k AND b.d < a.d ORDER BY f NULLS LAST, id LIMIT 2) l ON TRUE

-- a LIMIT without an order, or with a constant one
SELECT id, (SELECT k FROM b WHERE b.k = a.k LIMIT 1), (SELECT x FROM b WHERE b.k = a.k AND x = 3 ORDER BY x LIMIT 1) FROM a

-- a window over each outer row's matches
-- duckdb: SELECT a.id, b.id, SUM(b.x + a.x) OVER (PARTITION BY a.id, b.s) FROM a JOIN b ON b.k = a.k
SELECT a.id, l.id, l.n FROM a, LATERAL (SELECT id, SUM(x + a.x) OVER (PARTITION BY s) AS n FROM b WHERE b.k = a.k) l

-- the key that all branches of an OR share
-- atoms: 2
SELECT id, (SELECT SUM(x) FROM b WHERE (b.k = a.k AND x > 3) OR (b.k = a.k AND s = 'x')) FROM a

-- outer values of other types
SELECT id, (SELECT COUNT(*) FROM b WHERE b.f < a.f OR b.s > a.s OR (b.m = a.m AND b.d <> a.d)) FROM a

-- IN between two types
SELECT id, f IN (SELECT x FROM b WHERE id < 3), m > ALL (SELECT x FROM b WHERE b.j = a.k) FROM a

-- a subquery reads a group key that is not the first column
SELECT x, k, (SELECT MAX(id) FROM b WHERE b.k = a.k AND b.x < a.x) FROM a GROUP BY x, k HAVING COUNT(*) <= (SELECT COUNT(*) FROM c WHERE c.x = a.x)

-- the same table at three depths
SELECT id, (SELECT MAX((SELECT COUNT(*) FROM a r WHERE r.k = p.k AND r.x < q.x)) FROM a q) FROM a p

-- a subquery that reads both sides of a full join
-- duckdb: WITH m AS (SELECT a.id AS p, b.id AS q FROM a, b WHERE a.k = b.k AND EXISTS (SELECT 1 FROM c WHERE c.x = a.x AND c.j = b.j)) SELECT * FROM m UNION ALL SELECT id, NULL FROM a WHERE id NOT IN (SELECT p FROM m) UNION ALL SELECT NULL, id FROM b WHERE id NOT IN (SELECT q FROM m)
SELECT a.id, b.id FROM a FULL JOIN b ON a.k = b.k AND b.j IN (SELECT j FROM c WHERE c.x = a.x)

-- several rows, but for no outer row
SELECT id, (SELECT b.s FROM (SELECT s, CASE WHEN id < 9 THEN id ELSE 99 END AS n FROM b) b WHERE b.n = a.id) FROM a

-- a division by an outer value sees no other values
SELECT id, (SELECT SUM(MOD(b.x, a.id)) FROM b WHERE b.id = a.id) FROM a WHERE id > 0

-- outer rows that a LIMIT picks at will
-- duckdb: SELECT 9, 9
SELECT COUNT(*), COUNT(n) FROM (SELECT (SELECT MAX(b.id) FROM b WHERE b.id <= p.id) AS n FROM (SELECT a.id FROM a JOIN c ON a.k = c.k LIMIT 9) p)

-- outer rows that are picked at random
-- duckdb: SELECT 0
SELECT COUNT(*) FROM (SELECT id, UUID() AS u FROM a WHERE RAND() < 0.5) p WHERE (SELECT MAX(b.id) FROM b WHERE b.id <= p.id) IS NULL

-- UNNEST stays Flink's, above and inside a subquery
-- flink: lateral
-- flink: lateral
-- duckdb: SELECT id FROM (SELECT id, k AS z FROM a UNION ALL SELECT id, x FROM a) p WHERE EXISTS (SELECT 1 FROM b WHERE b.id < 3 AND p.z IN (b.k, b.x))
SELECT id FROM a, UNNEST(ARRAY[k, x]) u(z) WHERE EXISTS (SELECT 1 FROM b, UNNEST(ARRAY[b.k, b.x]) v(y) WHERE b.id < 3 AND y = z)

-- a function whose value of no rows only it knows
-- duckdb: SELECT id, (SELECT COUNT(*) FILTER (WHERE id > 5) - 1 FROM b WHERE b.x = a.x) FROM a
SELECT id, (SELECT one_less(id) FILTER (WHERE id > 5) FROM b WHERE b.x = a.x) FROM a

-- rows and arrays as columns of a lateral query
-- duckdb: SELECT a.id, b.id, b.x FROM a LEFT JOIN b ON a.x = b.x
SELECT a.id, l.r.p, l.v[1] FROM a LEFT JOIN LATERAL (SELECT CAST(ROW(id, k) AS ROW<p INT, q INT>) AS r, ARRAY[x] AS v FROM b WHERE b.x = a.x) l ON TRUE

-- grouping sets and VALUES in a lateral query
SELECT a.id, l.* FROM a, LATERAL (SELECT s, j, COUNT(DISTINCT x) AS n FROM b WHERE b.k = a.k GROUP BY GROUPING SETS ((s), (j))) l WHERE a.j IN (SELECT * FROM (VALUES (a.k), (a.x)))

-- UNNEST of a subquery's own rows, which read the outer row
-- flink: lateral
-- duckdb: SELECT id, (SELECT SUM(COALESCE(b.x, 0) + a.id) FROM b WHERE b.k = a.k) FROM a
SELECT id, (SELECT SUM(y) FROM (SELECT * FROM b WHERE b.k = a.k) p, UNNEST(ARRAY[p.x, a.id]) v(y)) FROM a

-- UNNEST of an outer array
-- flink: left join
-- flink: lateral
-- duckdb: SELECT id, COALESCE(k > 2, FALSE)::INT + COALESCE(x > 2, FALSE)::INT FROM a
SELECT id, (SELECT COUNT(*) FROM UNNEST(p.v) u(y) WHERE y > 2) FROM (SELECT id, CASE WHEN k IS NOT NULL OR x IS NOT NULL THEN ARRAY[k, x] END AS v FROM a) p

-- a scalar subquery on a unique key needs no count, and may give an array
-- atoms: 2
-- duckdb: SELECT id, (SELECT MAX(x) FROM b WHERE b.k = a.k) FROM a
SELECT id, ELEMENT((SELECT ARRAY[x] FROM (SELECT k, MAX(x) AS x FROM b GROUP BY k) g WHERE g.k = a.k)) FROM a

-- a scalar subquery of each other type
-- duckdb: SELECT a.id, CASE WHEN b.id IS NOT NULL THEN 'ab' END, b.x > 0, b.f, b.m, b.d FROM a LEFT JOIN b ON a.x = b.id
SELECT id, (SELECT 'ab' FROM b WHERE b.id = a.x), (SELECT x > 0 FROM b WHERE b.id = a.x), (SELECT f FROM b WHERE b.id = a.x), (SELECT m FROM b WHERE b.id = a.x), (SELECT d FROM b WHERE b.id = a.x) FROM a
