package lifestate.agent;

import lifestate.agent.base.Notes;
import lifestate.agent.base.Settings;
import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.rewrite.Transformer;
import lifestate.agent.runtime.Recorder;
import lifestate.agent.trace.TraceFile;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;

/** Puts the agent's parts together. */
public final class Setup {
    private static final int BAD_USAGE = 2;

    private Setup() {}

    public static void start(String options, Instrumentation instrumentation) {
        Settings settings;
        try {
            settings = Settings.parse(options);
        } catch (IllegalArgumentException mistake) {
            Notes.error(mistake.getMessage());
            System.exit(BAD_USAGE);
            return;
        } catch (IOException failure) {
            // The app still runs: a JVM may inherit its options after `lifestate record` has ended.
            Notes.error("a JVM is not recorded: " + failure.getMessage());
            return;
        }
        Notes.started();
        if (isGradleItself()) {
            return;
        }
        try {
            if (JavaLang.hasHooks()) {
                Notes.warning("the agent is given twice to one JVM, and only the first records");
                return;
            }
            JavaLang.open(instrumentation);
            JavaLang.defineHooks();
            record(settings, instrumentation);
        } catch (Exception | LinkageError failure) {
            Notes.error(
                    "cannot record Java " + System.getProperty("java.version") + ": " + failure);
        }
    }

    /** Gradle's daemon outlives the build, and runs tests and programs only in other JVMs. */
    private static boolean isGradleItself() {
        String command = System.getProperty("sun.java.command", "");
        return command.startsWith("org.gradle.launcher.")
                || System.getProperty("org.gradle.appname") != null;
    }

    private static void record(Settings settings, Instrumentation instrumentation)
            throws IOException, ReflectiveOperationException, UnmodifiableClassException {
        AppClasses app = new AppClasses(settings);
        NamedCallbacks callbacks = new NamedCallbacks(settings.callbacks);
        TraceFile trace = new TraceFile(settings.output, settings.lock, callbacks.exactNames());
        JavaLang.runAfterShutdownHooks(trace.closer());
        Recorder.install(app, callbacks, trace, settings.keepsStrings);
        Transformer.install(app, callbacks, settings.keepsStrings, instrumentation);
    }
}
