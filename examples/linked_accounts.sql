-- Which accounts belong together, when the links between them come and go?
-- An edge joins an account to a card, phone or device that it has used. The data is made up.

-- A sketch takes deletions without keeping the edges. The reserve is off to show that.
CREATE STREAM links WITH SKETCH CONNECTIVITY, EXACT(edges=0);

INSERT EDGE
  ('acct:ada', 'card:1881'), ('acct:ada', 'phone:555-0101'),
  ('acct:ada2', 'card:1881'), ('acct:ada2', 'device:library-pc'),
  ('acct:ben', 'device:library-pc'), ('acct:ben', 'phone:555-0102'),
  ('acct:cleo', 'card:4242'), ('acct:dev', 'card:4242'), ('acct:dev', 'phone:555-0103')
INTO links;

SELECT components, connected('acct:ada', 'acct:ben') FROM links;

-- A public computer proves nothing, so take its links back. Ada and Ben come apart.
DELETE EDGE ('acct:ada2', 'device:library-pc'), ('acct:ben', 'device:library-pc') FROM links;

SELECT components, connected('acct:ada', 'acct:ben') FROM links;

-- The groups that still hold several accounts.
SELECT component, count(*) AS accounts
FROM links.vertices
WHERE vertex LIKE 'acct:%'
GROUP BY component
HAVING count(*) > 1;
