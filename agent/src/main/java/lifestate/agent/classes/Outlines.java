package lifestate.agent.classes;

import lifestate.agent.base.Resources;
import lifestate.agent.base.WeakIdentityMap;

import org.objectweb.asm.ClassReader;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds outlines by reading class files, since loading a class early could change what the app
 * does. No lock is held while a class loader is asked.
 */
public final class Outlines {
    /** The outermost of the JDK's own loaders that is an object. */
    private static final ClassLoader PLATFORM = platformLoader();

    private static final WeakIdentityMap<Map<String, Optional<Outline>>> BY_LOADER =
            new WeakIdentityMap<>();
    private static final ThreadLocal<Boolean> IS_ASKING = new ThreadLocal<>();

    private Outlines() {}

    private static ClassLoader platformLoader() {
        ClassLoader loader = ClassLoader.getSystemClassLoader();
        while (loader.getParent() != null) {
            loader = loader.getParent();
        }
        return loader;
    }

    static boolean isJdkLoader(ClassLoader loader) {
        return loader == null || loader == PLATFORM;
    }

    /** Whether this thread is in a class loader for the agent. The loader may be the app's code. */
    public static boolean isAskingLoader() {
        return IS_ASKING.get() != null;
    }

    static boolean isInJdk(String name) {
        return named(PLATFORM, name) != null;
    }

    /** Keeps the outline of a class that is being defined, which may have no file. */
    public static void remember(ClassLoader loader, Outline outline) {
        knownTo(loader).put(outline.name, Optional.of(outline));
    }

    /** The class that {@code loader} would find under this name; null if it shows no file. */
    public static Outline named(ClassLoader loader, String name) {
        ClassLoader asked = loader == null || name.startsWith("java/") ? PLATFORM : loader;
        Map<String, Optional<Outline>> known = knownTo(asked);
        Optional<Outline> outline = known.get(name);
        if (outline == null) {
            known.putIfAbsent(name, Optional.ofNullable(read(asked, name)));
            outline = known.get(name);
        }
        return outline.orElse(null);
    }

    public static Outline of(Class<?> type) {
        boolean hasFile = type.getName().indexOf('/') < 0 && !type.isArray();
        Outline outline = hasFile ? named(type.getClassLoader(), Names.internal(type)) : null;
        if (outline != null) {
            return outline;
        }
        Boolean before = IS_ASKING.get();
        try {
            IS_ASKING.set(true);
            return Outline.reflect(type);
        } finally {
            IS_ASKING.set(before);
        }
    }

    private static Outline read(ClassLoader loader, String name) {
        Boolean before = IS_ASKING.get();
        try {
            IS_ASKING.set(true);
            return Outline.read(
                    new ClassReader(Resources.read(loader.getResourceAsStream(name + ".class"))));
        } catch (IOException | RuntimeException | LinkageError unreadable) {
            return null;
        } finally {
            IS_ASKING.set(before);
        }
    }

    private static Map<String, Optional<Outline>> knownTo(ClassLoader loader) {
        Map<String, Optional<Outline>> known = BY_LOADER.get(loader);
        return known != null ? known : BY_LOADER.putIfAbsent(loader, new ConcurrentHashMap<>());
    }
}
