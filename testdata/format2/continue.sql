-- Vertex 1 keeps two edges, which the sketches can find only if today's hashes cancel the stored ones.
LOAD 'cuts.csv' INTO linear;
INSERT EDGE ('Zoë', 3, 4) AT 1700003100 INTO greedy;
DELETE EDGE ('a', 'b') FROM small;
ALTER STREAM small ADD WINDOW 2;
SELECT * FROM small.edges WINDOW;
LOAD 'edges.csv' INTO shard;
DELETE EDGE (18446744073709551615, 'v1') FROM bare;
DELETE EDGE (2, 3) FROM doubt;
