-- Distances on a compressed graph: keep a fraction of the edges, and know how wrong that can be.

CREATE STREAM town WITH EXACT;
LOAD 'data/stops.txt' INTO town;

-- One pass: a spanner with t=2 makes no route more than 3 times too long.
CREATE STREAM streamed WITH SPANNER(t=2), EXACT(edges=0);
LOAD 'data/stops.txt' INTO streamed;

-- From the whole graph: this one makes no route more than 2 hops too long.
CREATE STREAM additive AS SPANNER(additive=2) OF town;

SELECT edges, distance('harbour1', 'airport1') FROM town;

SELECT count(*) AS kept FROM streamed.spanner;
SELECT path('harbour1', 'market1') FROM streamed;

-- A script can select the bounds that the footer shows.
SELECT distance('harbour1', 'airport1') AS hops,
       lower_bound(distance('harbour1', 'airport1')) AS at_least
FROM streamed;

SELECT count(*) AS kept FROM additive.spanner;
SELECT distance('harbour1', 'airport1') FROM additive;
