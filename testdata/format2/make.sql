-- This made streams.db and the snapshot, in the folder /data. The graph is random and dense, so the summaries forget edges.
CREATE STREAM linear WITH SKETCH CONNECTIVITY(k=3, keep=8), SKETCH BIPARTITE(keep=8), SKETCH MINCUT(epsilon=0.9, keep=50),
  SKETCH SPARSIFIER(epsilon=0.9, keep=50), TRIANGLES(edges=700), SUBGRAPHS(edges=700), DENSEST(edges=700), SKETCH MATCHING(keep=0), EXACT(edges=1000);
LOAD 'edges.csv';
SAVE linear TO 'linear.stream';

CREATE STREAM greedy WITH CONNECTIVITY(k=3), BIPARTITE, MST, THRESHOLDS, MINCUT(epsilon=0.9), SPARSIFIER(epsilon=0.9),
  SPARSIFIER(epsilon=0.9, method='bss'), SPANNER, SPANNER(method='greedy'), WEIGHTED SPANNER, MATCHING(spares=1), WEIGHTED MATCHING,
  WEIGHTED MATCHING(method='replace'), TRIANGLES(method='moments', vertices=100),
  WINDOW 500 (k=2, exact=50), WINDOW 10 MINUTES, EXACT(edges=0);
LOAD 'edges.csv';
INSERT EDGE (1, 'Zoë', 2.5) AT 1700003000;

-- These stay in the log.
CREATE STREAM small WITH CONNECTIVITY;
INSERT EDGE ('a', 'b', 2), ('a', 'b', 5), ('b', 007), (007, 'a'), (8, 8);
DELETE EDGE ('b', 007);

CREATE STREAM derived AS SPANNER(additive=2) OF 'edges.csv';

-- Packed names, copies of several weights, a negative count and an idle sketch, in a checkpoint.
CREATE STREAM bare;
LOAD 'edges.csv';
INSERT EDGE ('0a1b2c3d-0000-4000-8000-00000000beef', 'D41D8CD98F00B204E9800998ECF8427E', 0.25), (18446744073709551615, 'v1', 1e-3),
  (18446744073709551615, 'v1', 7), ('gone', 'v1');
DELETE VERTEX 'gone';
CREATE STREAM shard WITH SKETCH CONNECTIVITY, EXACT(memory='1MB');
LOAD 'cuts.csv' (partial=true);

-- A merge leaves this window in doubt.
CREATE STREAM doubt WITH WINDOW 10 SECONDS (exact=4), EXACT(edges=0);
CREATE STREAM other WITH WINDOW 10 SECONDS (exact=4), EXACT(edges=0);
INSERT EDGE (1, 2) AT 100, (2, 3) AT 100 INTO doubt;
INSERT EDGE (1, 2) AT 1, (2, 3) AT 1, (3, 4) AT 100, (3, 4) AT 100, (3, 4) AT 100 INTO other;
MERGE other INTO doubt;
DELETE EDGE (1, 2) FROM doubt;
DROP STREAM other;

-- A position, a feed and a watch.
CREATE STREAM live WITH SPANNER, WINDOW 1 HOUR (clock=true);
LOAD 'edges.csv' (resume=true);
CREATE FEED log INTO live FROM 'missing.csv' WHERE weight > 1;
CREATE WATCH pieces AS SELECT components FROM live EVERY 1 EDGES ON CHANGE TO 'pieces.jsonl';
