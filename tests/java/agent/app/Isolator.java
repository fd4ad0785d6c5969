package app;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Timer;

/** A class loader of the app's that shares only {@code java.*}, and shows no files. */
public final class Isolator extends ClassLoader {
    /** Runs inside the loader. */
    public static final class Guest implements Runnable {
        public Guest() {}

        @Override
        public void run() {
            Runnable cancel = new Timer(true)::cancel;
            cancel.run();
        }
    }

    private Isolator() {
        super(null);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith("java.")) {
            return super.loadClass(name, resolve);
        }
        try {
            Path file =
                    Path.of(
                            System.getProperty("java.class.path"),
                            name.replace('.', '/') + ".class");
            byte[] bytes = Files.readAllBytes(file);
            return defineClass(null, bytes, 0, bytes.length);
        } catch (IOException missing) {
            throw new ClassNotFoundException(name, missing);
        }
    }

    @Override
    public java.io.InputStream getResourceAsStream(String name) {
        Thread.yield();
        return null;
    }

    private static WeakReference<ClassLoader> visit() throws ReflectiveOperationException {
        ClassLoader loader = new Isolator();
        Object guest = loader.loadClass("app.Isolator$Guest").getConstructor().newInstance();
        new Thread((Runnable) guest).run();
        return new WeakReference<>(loader);
    }

    public static void main(String[] arguments) throws ReflectiveOperationException {
        WeakReference<ClassLoader> loader = visit();
        // The JIT compiler can hold on to a class for a moment.
        for (int round = 0; round < 50 && loader.get() != null; round++) {
            System.gc();
        }
        System.out.println("unloaded: " + (loader.get() == null));
    }
}
