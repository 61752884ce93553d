"""Uses the server at the port given, as a Python program would."""
import datetime
import io
import json
import select
import sys
import warnings

import pandas
import psycopg2
import psycopg2.errors

warnings.simplefilter("ignore", UserWarning)  # pandas prefers SQLAlchemy
db = psycopg2.connect(host="127.0.0.1", port=sys.argv[1], user="edgewise", password="one")
cursor = db.cursor()
cursor.execute("CREATE STREAM g WITH EXACT, WINDOW 1 HOUR")
odd, at = "o'b\\rien\n", datetime.datetime(2024, 3, 4, tzinfo=datetime.timezone.utc)
cursor.executemany("INSERT EDGE (%s, %s, %s) AT %s INTO g", [("ann", odd, 0.5, at), (odd, -7, -2, at.replace(tzinfo=None))])
assert cursor.rowcount == 2, cursor.rowcount
db.commit()

cursor.execute("SELECT connected(%s, %s), components, mst_weight, %s, %s FROM g", ("ann", -7, None, at))
row = cursor.fetchone()
assert row == (True, 1, -1.5, None, at) and [type(x) for x in row[:3]] == [bool, int, float], row
assert "exact" in db.notices[-1], db.notices
db.rollback()

cursor.execute("CREATE STREAM h")
cursor.copy_from(io.StringIO("1\t2\n3\t4\n4\t5\n"), "h", columns=("src", "dst"))
out = io.StringIO()
cursor.copy_expert("COPY (SELECT * FROM h.components) TO STDOUT WITH CSV HEADER", out)
assert out.getvalue() == "component,size\n1,2\n3,3\n", out.getvalue()
db.commit()

frame = pandas.read_sql("SELECT component, size, size / 2.0 AS half FROM h.components WHERE size >= %(least)s", db, params={"least": 2})
assert frame["size"].tolist() == [2, 3] and [str(t) for t in frame.dtypes[1:]] == ["int64", "float64"], frame.dtypes
assert set(pandas.read_sql("SELECT * FROM g.vertices", db)["vertex"]) == {"ann", odd, "-7"}

with db.cursor("large") as streamed:
    streamed.itersize = 2
    streamed.execute("SELECT vertex FROM h.vertices")
    assert [vertex for vertex, in streamed] == ["1", "2", "3", "4", "5"]

try:
    cursor.execute("SELECT * FROM nothing.edges")
    sys.exit("an unknown stream was accepted")
except psycopg2.errors.UndefinedTable:
    db.rollback()

db.autocommit = True
cursor.execute("WATCH h.merges")
with psycopg2.connect(db.dsn, password="one") as other:
    other.cursor().execute("INSERT EDGE (2, 3) INTO h")
while not db.notifies:
    select.select([db], [], [], 60)
    db.poll()
assert json.loads(db.notifies[0].payload)["size"] == 5, db.notifies
