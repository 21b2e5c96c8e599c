-- Cases for JoinRewritesTest, over the tables of Database.random, in strict mode. After a title:
--   rule: one of the rules; if one is given, all are, in order
--   explain: part of the explanation
--   duckdb: the query for DuckDB, where it refuses this one or departs from the standard

-- a left join keeps the right key apart from the left one
-- rule: Q1(a.k, b.k, count(*), count(b.id)) :- a(a.k), OPTIONAL b(b.id, a.k, b.k)
-- explain: where x > 0 AND k < 4
SELECT a.k, b.k, COUNT(*), COUNT(b.id) FROM a LEFT JOIN b ON a.k = b.k AND b.x > 0 WHERE a.k < 4 GROUP BY a.k, b.k

-- a right join, with a condition on the side that is kept
-- rule: Q1(a.id, b.id) :- b(b.id, value, b.x), OPTIONAL { a(a.id, value, a.x), a.x < b.x }
SELECT a.id, b.id FROM a RIGHT JOIN b ON a.k = b.j AND b.x > 0 AND a.x < b.x

-- a full join filters neither side
-- rule: Q1(a.k, b.j) :- a(value, a.k), FULL b(value, b.j)
-- explain: CASE(x > 0, j, null)
SELECT a.k, b.j FROM a FULL JOIN b ON a.k = b.j AND a.x > 0 AND b.x > 0

-- a full join without a key, and constants above it
-- rule: Q1(value, sum(2), count(b.id)) :- { a(a.x, a.matched), FULL { b(b.id, value_2, b.x), a.x > b.x, b.k = 1 } }, values(value)
SELECT 7, SUM(2), COUNT(b.id) FROM a FULL JOIN b ON a.x > b.x AND b.k = 1 GROUP BY 7 + 0

-- full joins on the value of either side
-- rule: Q1(a.k_2, b.k) :- a(a.k, a.k_2), FULL b(a.k, b.k)
-- rule: Q2(k, c.k, count(*)) :- subquery(k, value), FULL c(value, c.k)
SELECT a.k, c.k, COUNT(*) FROM a FULL JOIN b ON a.k = b.k FULL JOIN c ON c.k = COALESCE(a.k, b.k) GROUP BY a.k, c.k

-- a later key drops the NULLs of a left join, and half of those of a full one
-- rule: Q1(count(*)) :- a(_, a.k), b(a.k, b.j, z.id), a(z.id, _), OPTIONAL c(b.j)
SELECT COUNT(*) FROM a LEFT JOIN b ON a.k = b.k FULL JOIN c ON c.j = b.j JOIN a z ON z.id = b.x

-- a left join whose right side must be NULL is an anti join
-- rule: Q1(a.id, c.id) :- a(a.id, a.x), NOT b(a.x), OPTIONAL c(c.id)
SELECT a.id, b.s, c.id FROM a LEFT JOIN b ON a.x = b.x LEFT JOIN c ON c.id = b.id WHERE b.x IS NULL

-- not so if a match may have that NULL
-- rule: Q1(a.id, b.id) :- a(a.id, a.x), OPTIONAL b(b.id, a.x, b.m), b.m IS NULL
SELECT a.id, b.id FROM a LEFT JOIN b ON a.x = b.x WHERE b.m IS NULL

-- a constant of the optional side is NULL without a match
-- rule: Q1(b.x, c.x) :- b(b.id, b.x), c(b.id, c.x)
-- rule: Q2(id, y) :- a(id, a.x), OPTIONAL subquery(a.x, y)
SELECT a.id, q.y FROM a LEFT JOIN (SELECT b.x, COALESCE(c.x, 0) AS y FROM b JOIN c ON b.id = c.id) q ON a.x = q.x

-- comparisons go into the rule, under the aggregate
-- rule: Q1(a.k, count(*)) :- a(a.k, a.m, a.d), b(a.k, b.j, b.x, b.d), a.m >= b.x, a.m <= b.j, a.d <= b.d
SELECT a.k, COUNT(*) FROM a JOIN b ON a.k = b.k AND a.m BETWEEN b.x AND b.j AND NOT (a.d > b.d) GROUP BY a.k

-- other predicates are tests, and those that could fail stay above
-- rule: Q1(a.id, b.id, b.k) :- a(a.id, a.x), b(b.id, b.k, b.x, a.id), (a.x * b.x) < 9
-- explain: keeps the rows where MOD(
SELECT a.id, b.id FROM a JOIN b ON a.id = b.id + 1 WHERE a.x * b.x < 9 AND MOD(b.k, a.id) <> 1

-- in the ON of an outer join they are tests too
-- rule: Q1(a.id, b.id) :- a(a.id, a.s), OPTIONAL { b(b.id, b.k, b.s, a.id), MOD(b.k, a.id) <> 1, COALESCE(a.s, b.s) <> 'x' }
SELECT a.id, b.id FROM a LEFT JOIN b ON a.id = b.id + 1 AND MOD(b.k, a.id) <> 1 AND COALESCE(a.s, b.s) <> 'x'

-- a band of decimals
-- rule: Q1(count(*)) :- a(a.m), b(value, value_2), a.m >= value, a.m <= value_2
-- explain: + -0.75
SELECT COUNT(*) FROM a JOIN b ON ABS(a.m - b.m) < 0.755

-- a band of integers, which may wrap around
-- rule: Q1(count(*)) :- a(a.j), OPTIONAL { b(value, value_2), a.j >= value, a.j <= value_2 }
-- explain: from 2 copies of each row
SELECT COUNT(*) FROM a LEFT JOIN b ON b.j - a.j BETWEEN 1 AND 2

-- a band of doubles, which may round
-- rule: Q1(count(*)) :- a(a.f), b(b.f, value), (a.f + b.f) >= 4.5, a.f >= value
SELECT COUNT(*) FROM a JOIN b ON a.f + b.f >= 4.5

-- NULL as a value of a key
-- rule: Q1(count(*)) :- a(value, value_2), b(value, value_2)
SELECT COUNT(*) FROM a JOIN b ON a.k IS NOT DISTINCT FROM b.j

-- the same with OR, on floats and in an anti join
-- rule: Q1(a.id) :- a(a.id, value, value_2), NOT b(value, value_2)
SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE (b.f = a.f OR (a.f IS NULL AND b.f IS NULL)) AND b.x > 0)

-- either of two keys
-- rule: Q1(a.id, b.id) :- a(a.id, value, value_2, a.copy), b(b.id, value, value_3, a.copy), (value_2 = value_3) IS NOT TRUE
SELECT a.id, b.id FROM a, b WHERE a.k = b.k OR a.x = b.x

-- either of two keys in a left join
-- rule: Q1(a.id, b.id) :- a(a.id, value_3, value_4, value, value_2), OPTIONAL { b(b.id, value_6, value_5, value_7, b.copy), a_2(a.id, value_5, value_8, value_3, value_4, value, value_2, value_6, b.copy), (value_7 = value_8) IS NOT TRUE }
SELECT a.id, b.id FROM a LEFT JOIN b ON a.id = b.x OR (a.s = b.s AND a.k = 3)

-- either of two keys in a full join
-- rule: Q1(a.id_2, b.id) :- a(a.id, a.id_2, value_3, value_4, value, value_2), FULL { b(b.id, value_9, value_10, value_5, value_6, value_7, value_8), OPTIONAL { a_2(a.id, value_11, value_13, value_3, value_4, a_2.k, value, value_2, value_12, a_2.copy), b_2(value_9, value_10, b_2.k, value_5, value_6, value_11, value_14, value_7, value_8, value_12, a_2.copy), a_2.k <> b_2.k, (value_13 = value_14) IS NOT TRUE } }
SELECT a.id, b.id FROM a FULL JOIN b ON (a.id = b.x OR a.m = b.m) AND a.k <> b.k

-- either of two keys in NOT EXISTS, where one of them may be NULL
-- rule: Q1(a.id) :- a(a.id, value, value_2, value_3, value_4), NOT { b(value_5, value_7, value_6, b.copy), a_2(value, value_2, value_5, value_8, value_3, value_4, value_6, b.copy), (value_7 = value_8) IS NOT TRUE }
SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.id < 9 AND (b.x = a.x OR b.m = a.m))

-- the same in an EXISTS under OR
-- rule: Q1(x, key) :- subquery(value, value_2, x, value_3, value_4, key), EXISTS { b(value_5, value_7, value_6, b.copy), subquery_2(value, value_2, value_5, value_8, value_3, value_4, value_6, b.copy), (value_7 = value_8) IS NOT TRUE }
-- rule: Q2(id) :- a(id, value_5, value, value_2, value_3, value_4), OPTIONAL subquery(value, value_2, value_3, value_4, matched), k = 1 OR subquery.matched IS NOT NULL
SELECT id FROM a WHERE k = 1 OR EXISTS (SELECT 1 FROM b WHERE b.id < 9 AND (b.x = a.x OR b.f = a.f))

-- either of two keys, of two tables
-- rule: Q1(a.k, b.x) :- a(a.id, a.k), b(a.id, b.x)
-- rule: Q2(count(*)) :- subquery(value, value_2, copy), c(value, value_3, copy), (value_2 = value_3) IS NOT TRUE
SELECT COUNT(*) FROM a, b, c WHERE a.id = b.id AND (c.k = a.k OR c.x = b.x)

-- a key that two tables make
-- rule: Q1(a.x, b.x) :- a(a.id, a.x), b(a.id, b.x)
-- rule: Q2(count(*)) :- subquery(value), c(value)
SELECT COUNT(*) FROM a, b, c WHERE a.id = b.id AND a.x + b.x = c.x

-- NOT IN
-- rule: Q1(a.id) :- a(a.id, a.k, value, a.x), NOT b(a.k, _, a.x), NOT { b(_, value_2, a.x), value >= value_2 }
SELECT id FROM a WHERE k NOT IN (SELECT j FROM b WHERE b.x = a.x)

-- NOT IN on two columns
-- rule: Q1(a.id) :- a(a.id, a.j, value_3, a.x, value), NOT b(a.j, _, a.x, _), NOT { b(a.j, _, _, value_2), value >= value_2 }, NOT { b(_, value_4, a.x, _), value_3 >= value_4 }, NOT { subquery(value_5, value_6), value >= value_5, value_3 >= value_6 }
-- duckdb: SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.id < 12 AND (a.x = b.x AND a.j = b.j) IS NOT FALSE)
SELECT id FROM a WHERE (x, j) NOT IN (SELECT x, j FROM b WHERE id < 12)

-- NOT IN on two columns under OR, beside a semi join
-- explain: c: distinct k
-- duckdb: SELECT id FROM a WHERE k IN (SELECT k FROM c) AND (id = 1 OR NOT EXISTS (SELECT 1 FROM b WHERE b.id < 12 AND (a.x = b.x AND a.j = b.j) IS NOT FALSE))
SELECT id FROM a WHERE k IN (SELECT k FROM c) AND (id = 1 OR (x, j) NOT IN (SELECT x, j FROM b WHERE id < 12))

-- EXISTS and NOT EXISTS with inequalities
-- rule: Q1(a.id) :- a(a.id, a.k, a.x, value), EXISTS { b(a.k, b.x), b.x <> a.x }, NOT { c(a.k, c.x), c.x > value }
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND b.x <> a.x) AND NOT EXISTS (SELECT 1 FROM c WHERE c.k = a.k AND c.x > a.x + 5)

-- scalar subqueries
-- rule: Q1(id, value) :- a(id, a.x, m), subquery(value_2), OPTIONAL subquery_2(a.x, value), m > value_2
SELECT id, (SELECT COUNT(*) FROM c WHERE c.x = a.x) FROM a WHERE m > (SELECT MIN(m) FROM b)

-- a scalar subquery that has rows for an outer NULL
-- rule: Q1(x, m, count(*)) :- subquery(value, x, value_3, value_2, m, copy), b(value, value_4, value_2, copy), (value_3 = value_4) IS NOT TRUE
-- rule: Q2(id, value_5) :- a(id, value, value_2, value_3, value_4), OPTIONAL subquery(value, value_2, value_3, value_4, value_5)
SELECT id, (SELECT COUNT(*) FROM b WHERE b.x = a.x OR b.m = a.m) FROM a

-- subqueries in an ON, on the side that is kept and on the other
-- duckdb: SELECT a.id, b.id FROM (SELECT *, x IN (SELECT id FROM c) AS hit FROM a) a LEFT JOIN (SELECT * FROM b WHERE x IN (SELECT x FROM c)) b ON a.k = b.k AND hit
-- explain: c: distinct x
SELECT a.id, b.id FROM a LEFT JOIN b ON a.k = b.k AND a.x IN (SELECT id FROM c) AND b.x IN (SELECT x FROM c)

-- a full join on an OR, whose left side has dropped rows that would match
SELECT a.id, b.id FROM (SELECT * FROM a WHERE id < 9) a FULL JOIN b ON a.x = b.x OR a.j = b.j

-- the same, where a join has dropped them
SELECT a.id, c.id, b.id FROM a JOIN c ON a.x = c.x AND c.id < 9 FULL JOIN b ON a.x = b.x OR a.j = b.j

-- a total over a full join that a constant predicate empties
-- duckdb: SELECT 0
SELECT COUNT(*) FROM a FULL JOIN b ON a.k = b.k WHERE TO_DATE('2024-01-01') > TO_DATE('2025-01-01')

-- no column is read, and the only key is in a subquery
SELECT 1 FROM a WHERE EXISTS (SELECT 1 FROM b JOIN c ON b.k = c.k WHERE b.x > a.x)

-- no column is read, and the first table only says which rows have no match
SELECT 1 FROM b RIGHT JOIN a ON b.x < a.x - 12 WHERE b.x IS NULL

-- no column of a full join is read
SELECT 1 FROM a FULL JOIN b ON a.x = b.x

-- IN on many columns where only TRUE matters
-- duckdb: SELECT id, CASE WHEN EXISTS (SELECT 1 FROM a b WHERE b.id < 15 AND b.k = a.k AND b.j = a.j AND b.x = a.x AND b.m = a.m AND b.d = a.d) THEN 1 ELSE 0 END FROM a
SELECT id, CASE WHEN (k, j, x, m, d) IN (SELECT k, j, x, m, d FROM a WHERE id < 15) THEN 1 ELSE 0 END FROM a

-- NOT IN keeps its key over a window
-- explain: NOT subquery(
SELECT id FROM a WHERE x NOT IN (SELECT x FROM (SELECT x, ROW_NUMBER() OVER (PARTITION BY k ORDER BY id) AS n FROM b WHERE x IS NOT NULL) WHERE n = 1)

-- a distinct count of a choice across tables is not listed
-- explain: combines finer groups
SELECT COUNT(DISTINCT CASE WHEN b.x > 0 THEN a.id END), COUNT(DISTINCT b.id) FROM a JOIN b ON a.k = b.k

-- nor is a full join that is grouped by its key
-- explain: combines finer groups
SELECT COALESCE(a.k, b.j), COUNT(*), SUM(b.x) FROM a FULL JOIN b ON a.k = b.j GROUP BY COALESCE(a.k, b.j)

-- NOT EXISTS keeps the rows that a left join has extended with NULLs
-- rule: Q1(a.id, b.id) :- a(a.id, a.x), OPTIONAL b(b.id, b.x, a.x), NOT c(b.x)
SELECT a.id, b.id FROM a LEFT JOIN b ON a.x = b.id + 5 WHERE NOT EXISTS (SELECT 1 FROM c WHERE c.id = b.x)

-- a sum has the value that COALESCE gives a row without a match
SELECT SUM(COALESCE(b.x, 7)) FROM a LEFT JOIN b ON a.x = b.id + 5

-- two joins that differ only in the type of their sums
SELECT * FROM (SELECT SUM(a.m + b.m) AS s FROM a JOIN b ON a.k = b.k) p, (SELECT SUM(CAST(a.m + b.m AS DECIMAL(20, 4))) AS t FROM a JOIN b ON a.k = b.k) q
