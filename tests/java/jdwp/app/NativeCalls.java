package jdwp.app;

/** Calls of native methods, whose frames show nothing. */
public class NativeCalls {
    static final StringBuilder SHARED = new StringBuilder();
    final NativeCalls self = this;
    final Object fixed = new java.util.BitSet();
    Object changing = fixed;

    public static void main(String[] args) throws InterruptedException {
        Object local = new java.util.ArrayDeque<String>();
        NativeCalls holder = new NativeCalls();
        long pause = 2;
        synchronized (local) {
            local.notifyAll();
        }
        Thread.holdsLock(SHARED);
        Thread.holdsLock(holder.self.fixed);
        Thread.holdsLock(new Object());
        Thread.holdsLock("text");
        Runtime.getRuntime().gc();
        local.getClass().isInstance(null);
        java.lang.reflect.Array.setLong(new long[1], 0, pause);
        java.lang.reflect.Array.setDouble(new double[200], 199, 2.5);
        java.lang.reflect.Array.setBoolean(new boolean[3], (int) pause * 1, true);

        // None of these can be told for sure.
        Thread.holdsLock(holder.changing);
        Thread.holdsLock(pause > 0 ? local : holder);
        Class<?> type = String.class;
        type.isInstance(type = Integer.class);
    }
}
