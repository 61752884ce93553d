RESTORE saved FROM 'linear.stream';
SELECT vertices, edges, components, bipartite, mincut, weighted_mincut, triangles FROM saved;
DROP STREAM saved;

SELECT vertices, edges, components, kconnected(3), bipartite, mincut, weighted_mincut, cut_weight(1, 3), triangles FROM linear;
SELECT mincut FROM linear USING SKETCH MINCUT;
SELECT pattern, count FROM linear.subgraphs;

SELECT vertices, edges, components, bipartite, mst_weight, mincut, weighted_distance(1, 3), matching, triangles FROM greedy;
SELECT mincut FROM greedy USING MINCUT;
SELECT distance(1, 3) FROM greedy USING SPANNER(method='quick');
SELECT distance(1, 3) FROM greedy USING SPANNER(method='greedy');
SELECT cut_weight(1, 3) FROM greedy USING SPARSIFIER(method='resistance');
SELECT cut_weight(1, 3) FROM greedy USING SPARSIFIER(method='bss');
SELECT weighted_matching FROM greedy;
SELECT weighted_matching FROM greedy USING WEIGHTED MATCHING(method='replace');
SELECT vertices, components, kconnected(2), matching FROM greedy WINDOW 500;
SELECT edges, triangles FROM greedy WINDOW 5 MINUTES;

SELECT vertices, components FROM small;
SELECT * FROM small.edges;
SELECT edges, distance(1, 3) FROM derived;
