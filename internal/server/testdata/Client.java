import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.*;
import org.postgresql.PGConnection;

/** Uses the server at the port given, as a JDBC program would. */
public class Client {
    static void check(Object got, Object wanted) {
        if (!wanted.equals(got)) throw new AssertionError("got " + got + ", wanted " + wanted);
    }

    public static void main(String[] args) throws Exception {
        try (Connection db = DriverManager.getConnection("jdbc:postgresql://127.0.0.1:" + args[0] + "/edgewise", "edgewise", "one")) {
            check(db.isValid(60), true);
            check(db.getTransactionIsolation(), Connection.TRANSACTION_READ_COMMITTED);
            check(db.getSchema(), "public");
            Statement statement = db.createStatement();
            statement.execute("CREATE STREAM g WITH EXACT, WINDOW 1 HOUR");

            db.setAutoCommit(false);
            PreparedStatement insert = db.prepareStatement("INSERT EDGE (?, ?, ?) AT ? INTO g");
            for (int i = 0; i < 20; i++) {
                insert.setInt(1, i);
                insert.setString(2, "" + (i + 1));
                if (i < 10) insert.setDouble(3, 0.5);
                else insert.setBigDecimal(3, new BigDecimal("1.25"));
                insert.setTimestamp(4, new Timestamp(1_700_000_000_000L + i));
                insert.addBatch();
            }
            check(insert.executeBatch()[19], 1);
            db.commit();

            // After a few runs the driver names the statement, and asks for binary results.
            PreparedStatement ask = db.prepareStatement("SELECT connected(?, ?), components, mst_weight, component(3), now() FROM g");
            for (int i = 0; i < 8; i++) {
                ask.setLong(1, i);
                ask.setString(2, "20");
                ResultSet row = ask.executeQuery();
                check(row.next(), true);
                check(row.getObject(1), true);
                check(row.getObject(2), 1L);
                check(row.getObject(3), 17.5);
                check(row.getObject(4), "0");
                check(Math.abs(row.getTimestamp(5).getTime() - System.currentTimeMillis()) < 600_000, true);
                check(row.getMetaData().getColumnTypeName(2), "int8");
                check(ask.getWarnings().getMessage().contains("exact"), true);
            }

            statement.setFetchSize(3);
            int count = 0;
            for (ResultSet rows = statement.executeQuery("SELECT * FROM g.edges"); rows.next(); ) count++;
            check(count, 20);
            db.rollback();

            db.setAutoCommit(true);
            statement.execute("CREATE STREAM h");
            check(db.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY h FROM STDIN CSV", new StringReader("a,b\nb,c\n")), 2L);
            check(statement.executeUpdate("DELETE EDGE ('a', 'b') FROM h"), 1);
            try {
                statement.executeQuery("SELECT * FROM nothing.edges");
                throw new AssertionError("an unknown stream was accepted");
            } catch (SQLException refusal) {
                check(refusal.getSQLState(), "42P01");
            }
        }
    }
}
