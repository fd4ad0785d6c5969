package app;

import frame.Fakes;
import frame.Host;
import frame.Link;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The ways between an app and its framework. The argument names the method to run. */
public final class Crossings {
    private Crossings() {}

    private static class Worker {
        Worker() {}

        public void run() {}
    }

    private static final class Heir extends Worker implements Serializable, Runnable {
        private static final long serialVersionUID = 1;
    }

    private interface Quiet extends Runnable {
        @Override
        default void run() {}
    }

    private static final class Reader implements Consumer<List<?>> {
        @Override
        public void accept(List<?> list) {}
    }

    /** The framework implements this. */
    public interface Store {
        int load(Runnable then);
    }

    private enum Side {
        LEFT
    }

    private static void overrides() {
        new Thread(new Heir()).run();
        new Thread(new Quiet() {}).run();
        Optional.of(new ArrayList<>()).ifPresent(new Reader());
    }

    private static void lambdas() {
        List<String> list = new ArrayList<>();
        Consumer<String> own = text -> {};
        own.accept("stays in the app");
        Consumer<String> add = list::add;
        add.accept("a");
        Optional.of("b").ifPresent(add);
    }

    private static void descend(int levels) {
        if (levels == 0) {
            throw new ArithmeticException();
        }
        try {
            Optional.of(levels - 1).ifPresent(Crossings::descend);
        } catch (ArithmeticException expected) {
            Host.take("caught");
        }
    }

    private static void natives(Object absent) {
        Object lock = new Object();
        try {
            synchronized (lock) {
                lock.notify();
                absent.notify();
            }
        } catch (NullPointerException expected) {
            try {
                lock.notify();
            } catch (IllegalMonitorStateException unlocked) {
                Thread.yield();
            }
        }
    }

    private static void fakes() {
        for (Store store : Fakes.all()) {
            try {
                store.load(() -> {});
            } catch (UnsupportedOperationException expected) {
                Host.take("caught");
            }
        }
    }

    private static void values() {
        Host.mix((byte) -1, (short) 2, 'c', Long.MIN_VALUE, 0.5f, true, new int[0][0]);
        Host.take("\"\\\n\u001b\u00e9\ud83d\ude00\ud83d");
        Host.take("x".repeat(600));
    }

    private static void strings(CharSequence text) {
        new StringBuilder().append(text.length());
    }

    private static int choose(Side side) {
        switch (side) {
            case LEFT:
                return 1;
            default:
                return 0;
        }
    }

    private static void threads() throws InterruptedException {
        List<Thread> all = new ArrayList<>();
        Object shared = new Object();
        for (int thread = 0; thread < 300; thread++) {
            all.add(new Thread(() -> List.of(1, 2, 3).forEach(item -> Host.take(shared)), "twin"));
        }
        all.forEach(Thread::start);
        for (Thread thread : all) {
            thread.join();
        }
    }

    public static void main(String[] arguments) throws InterruptedException {
        switch (arguments[0]) {
            case "overrides" -> overrides();
            case "lambdas" -> lambdas();
            case "exceptions" -> descend(1);
            case "natives" -> natives(null);
            case "fakes" -> fakes();
            case "parent" -> Host.take(new Link(Host::take));
            case "values" -> values();
            case "strings" -> strings("text");
            case "threads" -> threads();
            default -> choose(Side.LEFT);
        }
    }
}
