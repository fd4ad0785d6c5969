package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** Connections, statements and result sets, on databases in memory. */
public final class Jdbc {
    private static final String H2 = "jdbc:h2:mem:";
    private static final String QUERY = "select 7 as n";

    public static void closedConnection() throws SQLException {
        Connection link = DriverManager.getConnection(H2);
        Statement statement = link.createStatement();
        ResultSet rows = statement.executeQuery(QUERY);
        assertFalse(link.isClosed());
        link.close();
        assertTrue(link.isClosed());
        assertThrows(SQLException.class, () -> link.createStatement()); // violation: open-jdbc
        assertThrows(
                SQLException.class, () -> link.prepareStatement(QUERY)); // violation: open-jdbc
        assertThrows(SQLException.class, () -> link.commit()); // violation: open-jdbc
        assertThrows(SQLException.class, () -> link.rollback()); // violation: open-jdbc
        assertThrows(SQLException.class, () -> link.setAutoCommit(false)); // violation: open-jdbc
        assertThrows(SQLException.class, () -> rows.next()); // violation: open-jdbc
        assertThrows(SQLException.class, () -> statement.execute(QUERY)); // violation: open-jdbc
    }

    public static void closedStatement() throws SQLException {
        try (Connection link = DriverManager.getConnection(H2)) {
            PreparedStatement statement = link.prepareStatement(QUERY);
            ResultSet rows = statement.executeQuery();
            rows.next();
            assertFalse(statement.isClosed());
            statement.close();
            assertTrue(statement.isClosed());
            assertThrows(SQLException.class, () -> rows.getInt(1)); // violation: open-jdbc
            assertThrows(SQLException.class, () -> statement.execute()); // violation: open-jdbc
        }
    }

    public static void closedResults() throws SQLException {
        try (Connection link = DriverManager.getConnection(H2)) {
            Statement statement = link.createStatement();
            ResultSet first = statement.executeQuery(QUERY);
            ResultSet second = statement.executeQuery(QUERY);
            assertThrows(SQLException.class, () -> first.next()); // violation: open-jdbc
            second.next();
            assertFalse(second.isClosed());
            second.close();
            assertTrue(second.isClosed());
            assertThrows(SQLException.class, () -> second.getInt("n")); // violation: open-jdbc
        }
    }

    public static void noCurrentRow() throws SQLException {
        try (Connection link = DriverManager.getConnection(H2)) {
            ResultSet rows = link.createStatement().executeQuery(QUERY);
            assertThrows(SQLException.class, () -> rows.getInt(1)); // violation: current-row
            assertTrue(rows.next());
            assertFalse(rows.next());
            assertThrows(SQLException.class, () -> rows.getString("n")); // violation: current-row
        }
    }

    public static void statementRunsTwice() throws SQLException {
        try (Connection link = DriverManager.getConnection(H2)) {
            PreparedStatement statement = link.prepareStatement(QUERY); // sound: open-jdbc
            for (int run = 0; run < 2; run++) {
                ResultSet rows = statement.executeQuery(); // sound: open-jdbc
                assertTrue(rows.next()); // sound: open-jdbc
                assertEquals(7, rows.getInt(1)); // sound: current-row
                rows.close();
            }
        }
    }

    public static void sqliteStartsOnTheFirstRow() throws SQLException {
        try (Connection link = DriverManager.getConnection("jdbc:sqlite::memory:")) {
            ResultSet rows = link.createStatement().executeQuery(QUERY);
            assertEquals(7, rows.getInt(1)); // sound: current-row
        }
    }

    public static void sqliteOpensItsResultsAgain() throws SQLException {
        try (Connection link = DriverManager.getConnection("jdbc:sqlite::memory:")) {
            Statement statement = link.createStatement();
            for (int run = 0; run < 2; run++) {
                ResultSet rows = statement.executeQuery(QUERY);
                assertFalse(rows.isClosed()); // sound: open-jdbc
                rows.close();
                assertTrue(rows.isClosed());
            }
        }
    }
}
