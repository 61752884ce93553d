-- From records to labelled records: which customers are one person? The data is made up.

-- Link each record to its email and its phone. The records come first, so that one of them is a group's oldest member.
CREATE STREAM keys;
INSERT VERTEX SELECT id FROM 'data/customers.csv' INTO keys;
INSERT INTO keys
  SELECT id, 'email:' || lower(email) FROM 'data/customers.csv' WHERE email IS NOT NULL
  UNION ALL
  SELECT id, 'phone:' || phone FROM 'data/customers.csv' WHERE phone IS NOT NULL;

-- One group is too large, and a key that many records share says why: it is a shop's own number.
SELECT oldest(id) AS person, count(*) AS records, string_agg(name, ', ') AS names
FROM 'data/customers.csv'
GROUP BY person ORDER BY records DESC LIMIT 2;

SELECT vertex, degree(vertex) FROM keys.vertices ORDER BY degree DESC LIMIT 2;

DELETE VERTEX (SELECT vertex FROM keys.vertices WHERE degree(vertex) > 3) FROM keys;

-- Every record with its label. To keep them, write COPY (SELECT ...) TO 'people.csv'.
SELECT c.*, oldest(c.id) AS person FROM 'data/customers.csv' c;

-- What each person with several records has spent, under the name of the first.
WITH totals AS (
  SELECT oldest(id) AS id, count(*) AS records, sum(spent) AS total FROM 'data/customers.csv' GROUP BY 1
)
SELECT name, records, total
FROM totals JOIN 'data/customers.csv' USING (id)
WHERE records > 1 ORDER BY total DESC;
