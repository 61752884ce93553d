-- Nine accounts pass money round among themselves, and hide it among ordinary payments. Which nine?
-- The data is made up, and the ring was planted in it.
CREATE STREAM pay;
LOAD 'data/payments.csv' INTO pay (src='payer', dst='payee', weight='amount');

-- Components say nothing, as everyone shops. Degrees find the shops.
SELECT vertices, edges, components, diameter FROM pay;
SELECT vertex, degree(vertex) AS partners FROM pay.vertices ORDER BY partners DESC LIMIT 3;

-- A ring is not large but tight: it is the subgraph with the most edges for each vertex.
SELECT densest FROM pay;
SELECT vertex, degree(vertex) AS partners, core(vertex) AS core FROM pay.densest;

-- Among the large payments alone it is a cluster, far denser than a chain of honest ones.
SELECT * FROM pay.clusters THRESHOLD 800 WHERE size > 2 ORDER BY size DESC;

-- Where does the money leave? Follow the large payments from one member to the exchange.
SELECT * FROM pay.path('acct:1197', 'shop:crypto') THRESHOLD 800;

-- Without the reserve, a sample of two thirds of the edges still finds the ring.
CREATE STREAM sampled WITH DENSEST(edges=320), EXACT(edges=0);
LOAD 'data/payments.csv' INTO sampled (src='payer', dst='payee', weight='amount');
SELECT count(*) AS suspects, count(ring.vertex) AS in_the_ring
FROM sampled.densest LEFT JOIN pay.densest ring USING (vertex);
