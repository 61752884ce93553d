-- Who has been near whom in the last three days, and when does a group grow large?
-- The data is made up.

-- Contacts expire by their own times, not by the clock.
CREATE STREAM contacts WITH WINDOW 3 DAYS;

-- The alert: check after each contact, and print a row only while five or more are linked.
WATCH SELECT largest_component FROM contacts EVERY 1 EDGES WHEN largest_component >= 5;

-- FOLLOW would read the file as it grows.
LOAD 'data/contacts.csv' INTO contacts;
UNWATCH;

-- By the end that group has expired. Any shorter window can be asked too.
SELECT vertex, component FROM contacts.vertices;
SELECT vertices, largest_component FROM contacts WINDOW 1 DAY;
