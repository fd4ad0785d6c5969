package jdwp.library;

import java.util.EventListener;

/** A framework for the programs in {@code jdwp.app}. */
public class Library {
    /** A marker by inheritance too: a static method does not count. */
    public interface Tag extends EventListener {
        static void describe() {}
    }

    /** No marker, though it declares nothing. */
    public interface Job extends Runnable {}

    public interface Sink<T> {
        void put(long time, T item);
    }

    public static class Shelf implements Sink<StringBuilder> {
        @Override
        public void put(long time, StringBuilder item) {}
    }

    /** Has methods that a class of another package cannot override. */
    public static class Closed {
        void open() {}

        private void shut() {}
    }

    public interface Door {
        void shut();
    }

    public static class Room extends Closed {}

    static class Broken {
        static int value = Integer.parseInt("none");
    }

    /** The tests delete this class after compiling it. */
    public static class Absent {}

    /** And this one. The JVM asks a loader for each class only once. */
    static class AlsoAbsent {}

    public static void run(Runnable task) {
        task.run();
    }

    public static void shut(Door door) {
        door.shut();
    }

    public static <T> void feed(Sink<T> sink, T item) {
        sink.put(7, item);
    }

    @SuppressWarnings("unchecked")
    public static void feedAnything(Sink<?> sink, Object item) {
        ((Sink<Object>) sink).put(8, item);
    }

    public static void fail() {
        throw new IllegalStateException("failed");
    }

    /** Reflection wraps the method's exception, which only this catches. */
    public static boolean tryCall(Object target, String method) {
        try {
            target.getClass().getMethod(method).invoke(target);
            return true;
        } catch (ReflectiveOperationException wrapped) {
            return false;
        }
    }

    public static void retry(Runnable task) {
        for (int attempt = 0; attempt < 2; attempt++) {
            try {
                task.run();
            } catch (IllegalStateException ignored) {
                // The next attempt has the same frames.
            }
        }
    }

    public static boolean canInitialise() {
        try {
            return Broken.value > 0;
        } catch (ExceptionInInitializerError wrapped) {
            return false;
        }
    }

    public static boolean hasAbsent() {
        try {
            return new Absent() != null;
        } catch (NoClassDefFoundError replaced) {
            return false;
        }
    }

    /** The JVM replaces the exception that this would catch. */
    public static void needAbsent() {
        try {
            new AlsoAbsent();
        } catch (Exception never) {
            throw new AssertionError(never);
        }
    }

    public static void mark(String place) {}
}
