-- A tour of Edgewise. Run it with:  edgewise examples/tour.sql

-- A stream keeps summaries of its edges: here a spanner for distances, a sketch for
-- components, and a window on the latest insertions. While it is small it also keeps
-- an exact reserve, which answers whatever the summaries cannot.
CREATE STREAM g WITH SPANNER(t=2), SKETCH CONNECTIVITY, WINDOW 10000;

-- A relative path is also tried in this script's folder.
LOAD 'data/coauthors.txt' INTO g;

-- A vertex is any name or number.
INSERT EDGE ('ann', 'bob'), ('bob', 3466) INTO g;
DELETE EDGE ('ann', 'bob') FROM g;

-- The footer says how far to trust each answer, and which summary gave it.
SELECT components, distance('bob', 937), mincut, matching, triangles FROM g;

-- Only the last 500 insertions.
SELECT components FROM g WINDOW 500;

-- Why that summary, and not another?
EXPLAIN SELECT distance('bob', 937) FROM g;

-- Tables take ordinary SQL.
SELECT component, size FROM g.components WHERE size > 10 ORDER BY size DESC LIMIT 5;
