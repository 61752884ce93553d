-- A matcher has paired records that look like the same person. One false match is enough
-- to fuse two people, so find the matches that a group hangs on. The data is made up.

-- Three forests keep every cut of fewer than three edges.
CREATE STREAM matches WITH CONNECTIVITY(k=3);

INSERT EDGE
  ('Jon Reed', 'John Reed'), ('Jon Reed', 'J. Reed'), ('John Reed', 'J. Reed'),
  ('Joan Reid', 'Joan Ried'), ('Joan Reid', 'Jo Reid'), ('Joan Ried', 'Jo Reid'),
  ('J. Reed', 'Jo Reid')
INTO matches;

-- All six records form one group, but a single match holds it together.
SELECT components, mincut, kconnected(2) FROM matches;
SELECT src, dst FROM matches.bridges;

-- Reject that match, and there are two people.
DELETE EDGE ('J. Reed', 'Jo Reid') FROM matches;
SELECT component AS person, vertex AS record FROM matches.vertices ORDER BY person, record;
