package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.app.Activity;
import android.content.Context;
import android.database.Cursor;
import android.database.StaleDataException;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteOpenHelper;
import android.database.sqlite.SQLiteStatement;

/** SQLite databases, their statements and their cursors. */
public final class Databases {
    private static final String QUERY = "select n from numbers";

    private static final class Helper extends SQLiteOpenHelper {
        Helper(Context context) {
            super(context, null, null, 1);
        }

        @Override
        public void onCreate(SQLiteDatabase db) {
            db.execSQL("create table numbers as select 7 as n");
        }

        @Override
        public void onUpgrade(SQLiteDatabase db, int from, int to) {}
    }

    public static void closedCursor(Activity screen) {
        try (Helper helper = new Helper(screen)) {
            Cursor unread = helper.getReadableDatabase().rawQuery(QUERY, null);
            unread.close();
            assertThrows(
                    IllegalStateException.class,
                    () -> unread.moveToFirst()); // violation: open-cursor
            assertThrows(
                    IllegalStateException.class, () -> unread.getCount()); // violation: open-cursor
            Cursor read = helper.getReadableDatabase().rawQuery(QUERY, null);
            read.moveToFirst();
            assertFalse(read.isClosed());
            read.close();
            assertTrue(read.isClosed());
            assertThrows(StaleDataException.class, () -> read.getInt(0)); // violation: open-cursor
        }
    }

    public static void closedDatabase(Activity screen) {
        SQLiteDatabase db = new Helper(screen).getWritableDatabase();
        Cursor rows = db.rawQuery(QUERY, null);
        assertTrue(db.isOpen());
        db.close();
        assertFalse(db.isOpen());
        assertThrows(
                IllegalStateException.class,
                () -> db.execSQL("vacuum")); // violation: open-database
        assertThrows(
                IllegalStateException.class,
                () -> db.beginTransaction()); // violation: open-database
        assertThrows(
                IllegalStateException.class, () -> rows.moveToFirst()); // violation: open-database
        rows.close();
    }

    public static void closedHelper(Activity screen) {
        Helper helper = new Helper(screen);
        SQLiteDatabase db = helper.getWritableDatabase();
        helper.close();
        assertFalse(db.isOpen());
        assertThrows(
                IllegalStateException.class,
                () -> db.rawQuery(QUERY, null)); // violation: open-database
    }

    public static void closedStatement(Activity screen) {
        try (Helper helper = new Helper(screen)) {
            SQLiteStatement query = helper.getReadableDatabase().compileStatement(QUERY);
            query.close();
            assertThrows(
                    IllegalStateException.class,
                    () -> query.simpleQueryForLong()); // violation: open-database
        }
    }

    public static void helperOpensAgain(Activity screen) {
        Helper helper = new Helper(screen);
        helper.getWritableDatabase();
        helper.close();
        SQLiteDatabase db = helper.getWritableDatabase();
        assertTrue(db.isOpen());
        db.execSQL("update numbers set n = 8"); // sound: open-database
        try (Cursor rows = db.rawQuery(QUERY, null);
                SQLiteStatement query = db.compileStatement(QUERY)) {
            assertTrue(rows.moveToFirst()); // sound: open-database
            assertEquals(8, rows.getInt(0)); // sound: open-cursor
            assertEquals(8, query.simpleQueryForLong()); // sound: open-database
        }
        helper.close();
    }
}
