-- Summarise the parts of a graph separately, then merge the summaries. The data is made up.
-- Sketches add up: the result is what one pass over all the edges would have given.

CREATE STREAM east WITH SKETCH CONNECTIVITY, EXACT(edges=0);
INSERT EDGE ('ada', 'ben'), ('cleo', 'dev'), ('eli', 'fay') INTO east;

CREATE STREAM west WITH SKETCH CONNECTIVITY, EXACT(edges=0);
INSERT EDGE ('ben', 'cleo'), ('fay', 'gus'), ('hana', 'ivo') INTO west;

-- Neither shard knows that Ada can reach Dev.
SELECT connected('ada', 'dev') FROM east;

-- Across machines, each would run   SAVE east TO 'east.shard';
-- and one would gather them with    MERGE '*.shard' INTO world;
CREATE STREAM world WITH SKETCH CONNECTIVITY, EXACT(edges=0);
MERGE east INTO world;
MERGE west INTO world;

SELECT connected('ada', 'dev') FROM world;

.mode chart
SELECT component, size FROM world.components;
