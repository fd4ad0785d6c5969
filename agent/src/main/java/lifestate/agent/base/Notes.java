package lifestate.agent.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * What the agent has to say. Under {@code lifestate record} it goes to a log, as lines of {@code
 * KIND: TEXT}, because a build tool may hide a JVM's output. Otherwise it goes to standard error.
 */
public final class Notes {
    /** Not {@code System.err}, which the app may replace or hold locked. */
    private static final OutputStream STANDARD_ERROR = new FileOutputStream(FileDescriptor.err);

    private static volatile OutputStream log;

    private Notes() {}

    /** The log stays open, since a security manager may forbid opening it later. */
    public static void logTo(File file) throws IOException {
        log = new FileOutputStream(file, true);
    }

    public static void started() {
        addToLog("started: Java " + System.getProperty("java.version"));
    }

    public static void recording(File file) {
        addToLog("recording: " + file);
    }

    /** For a user who runs the agent alone, and so must do what {@code lifestate record} would. */
    public static void advice(String text) {
        if (log == null) {
            say("note: " + text);
        }
    }

    public static void warning(String text) {
        say("warning: " + text);
    }

    /** The recording is cut short, or there is none. */
    public static void error(String text) {
        say("error: " + text);
    }

    private static void say(String line) {
        if (!addToLog(line)) {
            try {
                STANDARD_ERROR.write(asLine("lifestate: " + line));
            } catch (IOException closed) {
                // There is nobody left to tell.
            }
        }
    }

    private static boolean addToLog(String line) {
        if (log == null) {
            return false;
        }
        try {
            log.write(asLine(line));
            return true;
        } catch (IOException failure) {
            return false;
        }
    }

    /** A class's name may hold line breaks and terminal commands. */
    private static byte[] asLine(String text) {
        StringBuilder line = new StringBuilder();
        for (char c : text.toCharArray()) {
            line.append(Character.isISOControl(c) ? '?' : c);
        }
        return line.append('\n').toString().getBytes(UTF_8);
    }
}
