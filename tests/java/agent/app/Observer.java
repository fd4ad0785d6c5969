package app;

import frame.Host;
import frame.Widget;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;

/** Prints all that an app could notice of a recorder. */
public final class Observer {
    private Observer() {}

    private static final class Trap extends RuntimeException {
        private static final long serialVersionUID = 1;

        @Override
        public String toString() {
            return say("toString");
        }

        @Override
        public String getMessage() {
            return say("getMessage");
        }

        @Override
        public int hashCode() {
            return say("hashCode").length();
        }

        @Override
        public boolean equals(Object other) {
            return say("equals").isEmpty();
        }
    }

    private static final class OddThread extends Thread {
        @Override
        @SuppressWarnings("deprecation")
        public long getId() {
            return say("getId").length();
        }

        @Override
        public void run() {
            Host.take(this);
        }
    }

    private static String say(Object what) {
        System.out.println(what);
        return "";
    }

    private static void traps() throws InterruptedException {
        try {
            Optional.of(new Trap())
                    .ifPresent(
                            trap -> {
                                throw trap;
                            });
        } catch (Trap trap) {
            say(List.of(trap.getStackTrace()));
        }
        Thread odd = new OddThread();
        odd.start();
        odd.join();
    }

    private static void nullMessages(List<String> absent) {
        try {
            absent.add(0, "text");
        } catch (NullPointerException expected) {
            say(expected.getMessage());
        }
        try {
            new ArrayList<List<String>>(java.util.Collections.nCopies(1, null)).get(0).clear();
        } catch (NullPointerException expected) {
            say(expected.getMessage());
        }
    }

    private static void garbage() {
        Object object = new ArrayList<>();
        WeakReference<Object> weak = new WeakReference<>(object);
        object.hashCode();
        object = null;
        System.gc();
        say("collected: " + (weak.get() == null));
    }

    private static Runnable constant() {
        return () -> {};
    }

    private static void lambdas() throws IOException, ClassNotFoundException {
        say("same lambda: " + (constant() == constant()));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject((IntSupplier & Serializable) () -> 42);
        }
        Object copy =
                new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        say(((IntSupplier) copy).getAsInt());
    }

    private static void overflow(List<Object> list) {
        try {
            list.clear();
        } finally {
            Optional.of(list).ifPresent(Observer::overflow);
        }
    }

    private static void reflection() throws ReflectiveOperationException {
        say(List.of(Panel.class.getMethod("onStart").getAnnotations()));
        Widget.detach(new Panel(1));
        say(
                "members: "
                        + Observer.class.getDeclaredMethods().length
                        + " "
                        + Observer.class.getDeclaredFields().length);
        say("serial version: " + ObjectStreamClass.lookup(Panel.class).getSerialVersionUID());
        say("java.lang is open: " + String.class.getDeclaredField("hash").trySetAccessible());
    }

    public static void main(String[] arguments) throws Exception {
        say("threads: " + Thread.activeCount());
        try {
            overflow(new ArrayList<>());
        } catch (StackOverflowError expected) {
            say("overflowed");
        }
        traps();
        nullMessages(null);
        garbage();
        lambdas();
        reflection();
        Thread.currentThread().interrupt();
        for (int call = 0; call < 5000; call++) {
            Host.take(call);
        }
        say("interrupted: " + Thread.interrupted());
    }
}
