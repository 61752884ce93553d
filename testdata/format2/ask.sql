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

SELECT densest, matching FROM linear;
SELECT link_strength(1, 3) FROM greedy;
SELECT vertices, edges, cut_weight(18446744073709551615), oldest('v1'), component('D41D8CD98F00B204E9800998ECF8427E') FROM bare;
SELECT components FROM bare USING SKETCH CONNECTIVITY;
SELECT edges FROM shard;
SELECT connected(1, 2), connected(2, 3) FROM doubt;
SELECT edges, distance(1, 3) FROM live;
SHOW FEEDS;
SHOW WATCHES;
