-- Nine accounts pass money round among themselves, and hide it among ordinary payments. Which nine?
-- The data is made up, and the ring was planted in it.
CREATE STREAM pay;
LOAD 'data/payments.csv' INTO pay (src='payer', dst='payee', weight='amount');

-- Components say nothing, as everyone shops. Degrees find the shops.
SELECT vertices, edges, components, diameter FROM pay;
SELECT vertex, degree(vertex) AS partners FROM pay.vertices ORDER BY partners DESC LIMIT 3;

-- A ring is not large but tight. The subgraph with the most edges for each vertex is the ring and two of its shops.
SELECT vertex, degree(vertex) AS partners, core(vertex) AS core FROM pay.densest;

-- Among the large payments it stands alone: nearly every pair of the nine has traded.
SELECT densest FROM pay THRESHOLD 500;
SELECT vertex AS suspect FROM pay.densest THRESHOLD 500;

-- Its cluster is far larger than any honest chain of large payments, and bridges lead out of it.
SELECT component, size, edges, bridges FROM pay.clusters THRESHOLD 800 WHERE size > 2 ORDER BY size DESC;

-- Where does the money leave? Follow the strongest route from one member to the exchange.
SELECT link_strength('acct:9604', 'shop:crypto') FROM pay;
SELECT * FROM pay.path('acct:9604', 'shop:crypto') THRESHOLD 974;
