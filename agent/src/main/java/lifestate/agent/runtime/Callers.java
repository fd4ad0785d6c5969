package lifestate.agent.runtime;

import lifestate.agent.classes.Names;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.Stream;

/** Looks up this thread's stack, from a hook at the start of an app method. That is slow. */
final class Callers {
    /** Java 9's {@code StackWalker}, which reads only the frames that it is asked for. */
    private static final class Walker implements Function<Stream<?>, StackTraceElement> {
        static final Object INSTANCE;
        static final Method WALK;
        static final Method AS_ELEMENT;

        static {
            try {
                Class<?> walker = Class.forName("java.lang.StackWalker");
                INSTANCE = walker.getMethod("getInstance").invoke(null);
                WALK = walker.getMethod("walk", Function.class);
                AS_ELEMENT =
                        Class.forName("java.lang.StackWalker$StackFrame")
                                .getMethod("toStackTraceElement");
            } catch (ReflectiveOperationException missing) {
                throw new IllegalStateException(missing);
            }
        }

        private final Site entered;

        Walker(Site entered) {
            this.entered = entered;
        }

        @Override
        public StackTraceElement apply(Stream<?> stream) {
            Iterator<?> frames = stream.iterator();
            Iterator<StackTraceElement> elements =
                    new Iterator<StackTraceElement>() {
                        @Override
                        public boolean hasNext() {
                            return frames.hasNext();
                        }

                        @Override
                        public StackTraceElement next() {
                            return (StackTraceElement) invoke(AS_ELEMENT, frames.next());
                        }
                    };
            return firstCaller(elements, entered);
        }
    }

    private static final boolean HAS_WALKER =
            !System.getProperty("java.specification.version").startsWith("1.");

    private Callers() {}

    private static Object invoke(Method method, Object receiver, Object... arguments) {
        try {
            return method.invoke(receiver, arguments);
        } catch (ReflectiveOperationException failure) {
            if (failure.getCause() instanceof Error) {
                throw (Error) failure.getCause();
            }
            throw new IllegalStateException(failure);
        }
    }

    /** The method that called the entered one, as {@code Class.method}; null if it was the JVM. */
    static String dispatcherOf(Site entered) {
        StackTraceElement caller =
                HAS_WALKER
                        ? (StackTraceElement)
                                invoke(Walker.WALK, Walker.INSTANCE, new Walker(entered))
                        : firstCaller(wholeStack(), entered);
        if (caller == null) {
            return null;
        }
        String method = caller.getMethodName();
        // Robolectric moves each of Android's methods to $$robo$$CLASS$METHOD.
        int start = method.startsWith("$$robo$$") ? method.lastIndexOf('$') + 1 : 0;
        return Names.simple(caller.getClassName()) + "." + method.substring(start);
    }

    /** Whether a constructor of this class is among the callers of the entered method. */
    static boolean haveConstructorOf(String internalName, Site entered) {
        Iterator<StackTraceElement> frames = wholeStack();
        StackTraceElement frame = firstCaller(frames, entered);
        while (frame != null && !is(frame, internalName, Names.CONSTRUCTOR)) {
            frame = frames.hasNext() ? frames.next() : null;
        }
        return frame != null;
    }

    private static Iterator<StackTraceElement> wholeStack() {
        return Arrays.asList(new Throwable().getStackTrace()).iterator();
    }

    private static StackTraceElement firstCaller(Iterator<StackTraceElement> frames, Site entered) {
        // The method of a lambda's class has no frame to pass.
        boolean hasPassedEntered = Names.isLambda(entered.owner);
        while (frames.hasNext()) {
            StackTraceElement frame = frames.next();
            String name = frame.getClassName();
            if (name.startsWith("lifestate.agent.") || name.startsWith("java.lang.Lifestate")) {
                continue;
            }
            if (hasPassedEntered) {
                return frame;
            }
            hasPassedEntered = true;
        }
        return null;
    }

    private static boolean is(StackTraceElement frame, String internalName, String method) {
        return frame.getMethodName().equals(method)
                && frame.getClassName().equals(Names.dotted(internalName));
    }
}
