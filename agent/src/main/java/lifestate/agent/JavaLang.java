package lifestate.agent;

import lifestate.agent.base.Resources;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.Map;
import java.util.Set;

/** What the agent does to {@code java.lang}. It must run on Java 8, so later APIs are reflected. */
final class JavaLang {
    /** The classes of {@code lifestate.agent.hooks}, as the build renames them. */
    private static final String[] HOOKS = {
        "java.lang.LifestateCall", "java.lang.LifestateRecorder", "java.lang.LifestateHooks"
    };

    /** The JVM has ten. The app's hooks all run in slot 1. */
    private static final int LAST_SHUTDOWN_SLOT = 9;

    private JavaLang() {}

    private static boolean hasModules() {
        return !System.getProperty("java.specification.version").startsWith("1.");
    }

    static boolean hasHooks() {
        try {
            return Class.forName(HOOKS[0], false, null) != null;
        } catch (ClassNotFoundException none) {
            return false;
        }
    }

    /** Opens the package to the agent alone. */
    static void open(Instrumentation instrumentation) throws ReflectiveOperationException {
        if (!hasModules()) {
            return;
        }
        Method moduleOf = Class.class.getMethod("getModule");
        Class<?> module = moduleOf.getReturnType();
        Set<Object> agent = Collections.singleton(moduleOf.invoke(JavaLang.class));
        Set<Object> none = Collections.emptySet();
        Map<Object, Object> nothing = Collections.emptyMap();
        Map<String, Object> opens = Collections.singletonMap("java.lang", agent);
        Instrumentation.class
                .getMethod(
                        "redefineModule",
                        module,
                        Set.class,
                        Map.class,
                        Map.class,
                        Set.class,
                        Map.class)
                .invoke(
                        instrumentation,
                        moduleOf.invoke(Object.class),
                        none,
                        nothing,
                        opens,
                        none,
                        nothing);
    }

    static void defineHooks() throws IOException, ReflectiveOperationException {
        for (String name : HOOKS) {
            byte[] bytes = Resources.ofAgent(name.replace('.', '/') + ".class");
            if (hasModules()) {
                Object lookup =
                        MethodHandles.class
                                .getMethod("privateLookupIn", Class.class, Lookup.class)
                                .invoke(null, Object.class, MethodHandles.lookup());
                Lookup.class.getMethod("defineClass", byte[].class).invoke(lookup, bytes);
            } else {
                defineOnJava8(name, bytes);
            }
        }
    }

    private static void defineOnJava8(String name, byte[] bytes)
            throws ReflectiveOperationException {
        Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
        unsafe.setAccessible(true);
        unsafe.getType()
                .getMethod(
                        "defineClass",
                        String.class,
                        byte[].class,
                        int.class,
                        int.class,
                        ClassLoader.class,
                        ProtectionDomain.class)
                .invoke(unsafe.get(null), name, bytes, 0, bytes.length, null, null);
    }

    /** An ordinary shutdown hook would race the app's own, and miss their calls. */
    static void runAfterShutdownHooks(Runnable last) {
        try {
            Method add =
                    Class.forName("java.lang.Shutdown")
                            .getDeclaredMethod("add", int.class, boolean.class, Runnable.class);
            add.setAccessible(true);
            add.invoke(null, LAST_SHUTDOWN_SLOT, false, last);
        } catch (ReflectiveOperationException slotIsTaken) {
            Runtime.getRuntime().addShutdownHook(new Thread(last, "lifestate-end"));
        }
    }
}
