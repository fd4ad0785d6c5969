package lifestate.agent;

import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;

/**
 * Where {@code -javaagent} starts. The rest of the agent runs in a class loader of its own, so that
 * the access to the JDK that it takes is not given to the app too.
 */
public final class Agent {
    private Agent() {}

    public static void premain(String options, Instrumentation instrumentation) {
        try {
            URL jar = Agent.class.getProtectionDomain().getCodeSource().getLocation();
            ClassLoader loader = new URLClassLoader(new URL[] {jar}, null);
            loader.loadClass("lifestate.agent.Setup")
                    .getMethod("start", String.class, Instrumentation.class)
                    .invoke(null, options, instrumentation);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError failure) {
            // To throw would abort the JVM.
            Throwable cause = failure.getCause() != null ? failure.getCause() : failure;
            System.err.println("lifestate: error: this JVM is not recorded: " + cause);
        }
    }
}
