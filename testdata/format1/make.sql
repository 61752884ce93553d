-- This made streams.db and the snapshot. The graph is random and dense, so the summaries forget edges.
CREATE STREAM linear WITH SKETCH CONNECTIVITY(k=3, keep=8), SKETCH BIPARTITE(keep=8), SKETCH MINCUT(epsilon=0.9, keep=50),
  SKETCH SPARSIFIER(epsilon=0.9, keep=50), TRIANGLES(edges=700), SUBGRAPHS(edges=700), EXACT(edges=1000);
LOAD 'edges.csv';
SAVE linear TO 'linear.stream';

CREATE STREAM greedy WITH CONNECTIVITY(k=3), BIPARTITE, MST, MINCUT(epsilon=0.9), SPARSIFIER(epsilon=0.9),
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
