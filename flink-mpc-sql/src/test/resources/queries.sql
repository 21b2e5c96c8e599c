-- Cases for QueryFileTest, over the tables of Database.random. After a case's title:
--   flink: part of the reason for one join that is left to Flink; no other join may be
--   explain: part of the explanation
--   oracle: Flink, where DuckDB lacks the syntax or means something else

-- a comma join, with filters below and a comparison in the rule
-- explain: Q1(a.x, b.s) :- a(a.k, a.x), b(a.k, b.s, b.x), a.x <> b.x
-- explain: a: k, x where x > 0
SELECT a.x, b.s FROM a, b WHERE a.k = b.k AND a.x > 0 AND a.x <> b.x

-- USING and a star
SELECT * FROM (SELECT k, x FROM a) p JOIN (SELECT k, s FROM b) q USING (k)

-- NATURAL and CROSS, with a table that gives no column
SELECT p.x FROM (SELECT s, x FROM a) p NATURAL JOIN (SELECT s, j FROM b) q CROSS JOIN (SELECT * FROM c WHERE id < 3) r

-- a triangle over one scan, with no column in its result
-- explain: :- a(r.j, p.j), a(p.j, q.j), a(q.j, r.j)
SELECT 1 AS one_row FROM a p, a q, a r WHERE p.j = q.k AND q.j = r.k AND r.j = p.k

-- equalities implied through others, and a filter that follows them
-- explain: c: id, k where k < 2
SELECT c.id FROM a, b, c WHERE a.k = b.k AND b.k = c.k AND c.k = a.id AND a.k < 2

-- a key inside an OR
-- explain: b: k, x = 2, x > 5 where x = 2 OR x > 5
SELECT a.id FROM a, b WHERE (a.k = b.k AND a.x < 0 AND b.x = 2) OR (a.k = b.k AND a.x > 0 AND b.x > 5)

-- keys that are expressions, in WITH and in a subquery, under ORDER BY and LIMIT
WITH w AS (SELECT a.id, b.j + 1 AS n FROM a JOIN b ON upper(a.s) = upper(b.s))
SELECT w.id, t.id FROM w JOIN (SELECT * FROM c) t ON w.n = t.k * 2 ORDER BY 1 DESC, 2 LIMIT 20

-- a view's join becomes part of the block
-- oracle: Flink
-- explain: :- a(k, x), b(k, j), c(j)
SELECT SUM(ab.x), AVG(ab.x), AVG(ab.j) FROM ab JOIN c ON ab.j = c.k

-- all the aggregates at once
-- explain: sum(a.m * value_2)
SELECT a.s, COUNT(*), COUNT(b.s), SUM(a.m * (1 - b.m)), MIN(b.d), MAX(b.s), AVG(a.m), AVG(b.f)
FROM a JOIN b ON a.k = b.k GROUP BY a.s HAVING COUNT(*) > 2

-- aggregates of an empty join
SELECT COUNT(*), SUM(a.x), MIN(a.s), AVG(a.m) FROM a JOIN e ON a.k = e.k

-- DISTINCT
-- explain: DISTINCT Q1(a.s, b.d)
SELECT DISTINCT a.s, b.d FROM a JOIN b ON a.k = b.j

-- COUNT(DISTINCT) beside other aggregates
-- explain: combines finer groups
SELECT a.k, COUNT(DISTINCT b.s), SUM(b.x), COUNT(*) FILTER (WHERE a.x > 0) FROM a JOIN b ON a.j = b.j GROUP BY a.k

-- the same, of an empty join
SELECT COUNT(DISTINCT a.s), SUM(a.x), COUNT(*) FROM a JOIN e ON a.j = e.j

-- the extremes of products, and ROLLUP
-- explain: combines finer groups
SELECT a.s, GROUPING(a.s), MIN(a.x * b.x), MAX(a.m * b.x * b.k), MAX(b.x) FILTER (WHERE a.k = 0)
FROM a JOIN b ON a.j = b.j GROUP BY ROLLUP (a.s)

-- other aggregates
-- explain: STDDEV_POP is Flink's to compute
SELECT a.k, STDDEV_POP(b.f), SUM(a.x + b.x) FROM a JOIN b ON a.k = b.k GROUP BY a.k

-- totals of expressions that span tables
-- oracle: Flink
-- explain: adds up the rows inside the last round
SELECT COUNT(*), COUNT(a.s || b.s), SUM(MOD(a.x + b.j, 7)), AVG(a.x - b.x), AVG(a.f + b.k), MIN(a.j - b.x), MAX(a.x + b.x),
SUM(a.f + b.f) FILTER (WHERE a.d < b.d), SUM(CAST(a.k + b.k AS TINYINT) * CAST(0 AS TINYINT))
FROM a JOIN b ON a.k = b.k WHERE a.s <> b.s OR a.x IN (1, 2, 3)

-- a number that is read off one table's text is computed below
-- explain: CHAR_LENGTH(s)
-- oracle: Flink
SELECT CHAR_LENGTH(a.s) + b.x AS total, CHAR_LENGTH(a.s || b.s) AS both_lengths FROM a JOIN b ON a.k = b.k

-- totals of no rows
-- explain: adds up the rows inside the last round
SELECT COUNT(*), SUM(ABS(a.x + b.x)), MIN(a.x + b.x), AVG(a.f + b.f) FROM a JOIN b ON a.k = b.k WHERE a.x + b.x > 99

-- a division that only the join keeps from failing
-- oracle: Flink
-- explain: could fail on a row that joins with nothing
SELECT 12 / a.id, SUM(a.x / a.id) FROM a JOIN b ON a.id = b.id + 1 GROUP BY 12 / a.id

-- a grouping key that only the join keeps from failing
-- oracle: Flink
-- explain: combines finer groups
SELECT 12 / a.id, SUM(b.x / NULLIF(b.k, 0)) FROM a JOIN b ON a.id = b.id + 1 GROUP BY 12 / a.id

-- IN and EXISTS
-- explain: b: distinct k
SELECT id FROM a WHERE j IN (SELECT k FROM b WHERE x > 0) AND EXISTS (SELECT 1 FROM c WHERE c.s = a.s AND c.k = a.k)

-- IN over a join
-- explain: DISTINCT Q1(
SELECT COUNT(*) FROM a WHERE x IN (SELECT b.x FROM b, c WHERE b.k = c.j)

-- an anti-join and a semi-join on an inequality, in the rule of the join
-- explain: EXISTS {
-- explain: NOT c(
SELECT a.id, b.id FROM a, b WHERE a.k = b.k AND NOT EXISTS (SELECT 1 FROM c WHERE c.id = a.x)
AND EXISTS (SELECT 1 FROM c WHERE c.j = a.j AND c.x > a.x)

-- a correlated scalar subquery
SELECT a.id, b.id FROM a, b WHERE a.j = b.j AND a.m > (SELECT AVG(m) FROM c WHERE c.k = b.k)

-- an outer join between two inner ones
-- explain: OPTIONAL { b(
SELECT p.x, q.s, COUNT(*) FROM (SELECT a.x, b.j FROM a, b WHERE a.id = b.id) p
LEFT JOIN (SELECT b.s, c.j FROM b JOIN c ON b.id = c.k) q ON p.j = q.j GROUP BY p.x, q.s

-- a window function and a set operation
SELECT a.k, RANK() OVER (PARTITION BY a.k ORDER BY b.id) FROM a JOIN b ON a.id = b.j
EXCEPT SELECT b.k, c.j FROM b JOIN c ON b.id = c.id

-- an equality that Flink can hash on and we cannot
-- flink: not a plain equality
SELECT a.id, b.id FROM a JOIN b ON ARRAY[a.id, 1] = ARRAY[b.id, 1]

-- either of two keys in a full join, with a test that calls a function
-- explain: from 2 copies of each row
SELECT a.id, b.id FROM a FULL JOIN b ON (a.id = b.x OR a.s = b.s) AND COALESCE(a.k, b.k) > 1

-- a random predicate does not hide the key beside it
-- oracle: Flink
-- explain: :- a(a.id, a.k), b(b.id, a.k)
SELECT a.id, b.id FROM a, b WHERE a.k = b.k AND RAND() + a.id < 5

-- values of every kind are carried, and unnested above
-- oracle: Flink
-- flink: lateral
SELECT p.r, p.t, p.u, p.v, p.w, p.y, n FROM
(SELECT id, ARRAY[k, x] AS ks, MAP[id, s] AS r, CAST(d AS TIMESTAMP(9)) + INTERVAL '0.5' SECOND AS t, CAST(s AS BYTES) AS u,
CAST(f AS FLOAT) AS v, CAST(x AS TINYINT) AS w, ROW(x > 0, CAST(m AS DECIMAL(30, 9))) AS y FROM a) p
JOIN b ON p.id = b.j CROSS JOIN UNNEST(p.ks) AS z(n)

-- a group window and a hint
-- oracle: Flink
SELECT /*+ BROADCAST(b) */ TUMBLE_START(p.t, INTERVAL '2' DAY), SUM(b.x)
FROM (SELECT k, CAST(d AS TIMESTAMP(3)) AS t FROM a WHERE d IS NOT NULL) p JOIN b ON p.k = b.k LEFT JOIN c ON b.id = c.id
GROUP BY TUMBLE(p.t, INTERVAL '2' DAY)

-- names and literals that look like SQL or like a rule
-- oracle: Flink
SELECT `x``) :- R(`.`a, "b"`, '''; DROP TABLE a --' AS `count(*)`
FROM (SELECT k AS `a, "b"` FROM a WHERE s <> ''') OR (''' LIMIT 100) `x``) :- R(` JOIN b ON `a, "b"` = b.id
