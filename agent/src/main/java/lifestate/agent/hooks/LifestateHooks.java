package lifestate.agent.hooks;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.function.BiFunction;

/**
 * What rewritten code calls. The build moves this package into {@code java.lang}.
 *
 * <p>A call that is not recorded is null. Each hook lets null pass, so call sites need no branches.
 * A <em>subject</em> is the receiver, or a class where there is none yet.
 */
public final class LifestateHooks {
    /** Reads a thread's id. {@code Thread.getId} will not do, because an app can override it. */
    private static final MethodHandle THREAD_ID = threadIdReader();

    private static final int SLOTS = 256;

    /** Keeps the slots in different cache lines. */
    private static final int SPACING = 8;

    /**
     * A thread that runs app code leaves its id in its slot. Every app method tests that, so it is
     * faster than a thread-local. Threads may share a slot: then one of them asks the recorder.
     */
    private static final long[] IN_APP = new long[SLOTS * SPACING];

    /**
     * For each of the first call sites, a class of receiver with which its call is not recorded. So
     * an app that calls its own lambda through an interface of the JDK pays only for this test.
     */
    private static final Class<?>[] UNRECORDED = new Class<?>[1 << 16];

    /** One of the threads that run app code, or null. For it, the test is a single comparison. */
    private static Thread firstInApp;

    private static LifestateRecorder recorder;
    private static BiFunction<byte[], Class<?>, byte[]> lambdaRewriter;

    private LifestateHooks() {}

    private static MethodHandle threadIdReader() {
        try {
            Field id = Thread.class.getDeclaredField("tid");
            id.setAccessible(true);
            return MethodHandles.publicLookup().unreflectGetter(id);
        } catch (ReflectiveOperationException unknownJdk) {
            throw new IllegalStateException(unknownJdk);
        }
    }

    public static void setRecorder(LifestateRecorder theRecorder) {
        recorder = theRecorder;
    }

    public static void setLambdaRewriter(BiFunction<byte[], Class<?>, byte[]> rewriter) {
        lambdaRewriter = rewriter;
    }

    public static long threadId() {
        try {
            return (long) THREAD_ID.invokeExact(Thread.currentThread());
        } catch (Error stackOverflow) {
            throw stackOverflow;
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static int slot(long thread) {
        return ((int) thread * SPACING) & (SLOTS * SPACING - 1);
    }

    /** True only if this thread runs app code. False says nothing. */
    public static boolean isInApp() {
        return firstInApp == Thread.currentThread() || isInSlot(threadId());
    }

    private static boolean isInSlot(long thread) {
        return IN_APP[slot(thread)] == thread;
    }

    /** Only the thread itself may say so. */
    public static void setInApp(long thread, boolean isInApp) {
        Thread current = Thread.currentThread();
        IN_APP[slot(thread)] = isInApp ? thread : 0;
        if (firstInApp == (isInApp ? null : current)) {
            firstInApp = isInApp ? current : null;
        }
    }

    /** This keeps the class from being unloaded. */
    public static void setUnrecorded(int site, Class<?> receiver) {
        if (site < UNRECORDED.length && UNRECORDED[site] == null) {
            UNRECORDED[site] = receiver;
        }
    }

    /** The JDK has made this class for a lambda or method reference in {@code host}. */
    public static byte[] lambda(byte[] classFile, Class<?> host) {
        return lambdaRewriter.apply(classFile, host);
    }

    public static LifestateCall callback(Object subject, int site) {
        return recorder.callback(subject, site);
    }

    /** With a null receiver there is no call: the JVM throws instead. */
    public static LifestateCall callin(Object subject, int site) {
        if (subject == null
                || (site < UNRECORDED.length && UNRECORDED[site] == subject.getClass())) {
            return null;
        }
        return recorder.callin(subject, site);
    }

    public static LifestateCall argument(LifestateCall call, Object value) {
        return call == null ? null : call.argument(value);
    }

    public static LifestateCall argument(LifestateCall call, boolean value) {
        return call == null ? null : call.argument(value);
    }

    public static LifestateCall argument(LifestateCall call, char value) {
        return call == null ? null : call.argument(value);
    }

    public static LifestateCall argument(LifestateCall call, long value) {
        return call == null ? null : call.argument(value);
    }

    public static LifestateCall argument(LifestateCall call, double value) {
        return call == null ? null : call.argument(value);
    }

    public static LifestateCall begin(LifestateCall call) {
        return call == null ? null : call.begin();
    }

    public static void delegating(LifestateCall call) {
        if (call != null) {
            call.delegating();
        }
    }

    public static void constructed(Object object, LifestateCall call) {
        if (call != null) {
            call.constructed(object);
        }
    }

    public static void returned(LifestateCall call) {
        if (call != null) {
            call.returned();
        }
    }

    public static void returned(Object value, LifestateCall call) {
        if (call != null) {
            call.returned(value);
        }
    }

    public static void returned(boolean value, LifestateCall call) {
        if (call != null) {
            call.returned(value);
        }
    }

    public static void returned(char value, LifestateCall call) {
        if (call != null) {
            call.returned(value);
        }
    }

    public static void returned(long value, LifestateCall call) {
        if (call != null) {
            call.returned(value);
        }
    }

    public static void returned(double value, LifestateCall call) {
        if (call != null) {
            call.returned(value);
        }
    }

    /** An exception has reached one of the app's handlers. */
    public static void caught(Throwable exception) {
        if (!isInApp()) {
            recorder.caught(exception);
        }
    }

    public static void threw(Throwable exception, LifestateCall call) {
        if (call != null) {
            call.threw(exception);
        }
    }
}
