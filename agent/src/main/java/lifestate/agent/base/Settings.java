package lifestate.agent.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;

/** The agent's options: {@code KEY=VALUE} pairs with commas between, or one a line in a file. */
public final class Settings {
    private static final String EXAMPLE = "as in -javaagent:JAR=app=com.example.*,output=run.jsonl";

    /** Patterns of class names. */
    public final List<String> app = new ArrayList<>();

    public final List<String> ignored = new ArrayList<>();

    /** Folders that hold the app's class files. A {@code *} may stand in any part of the path. */
    public final List<String> classFolders = new ArrayList<>();

    /** Callbacks to see where the app inherits them, beside those of the built-in rules. */
    public final List<String> callbacks = new ArrayList<>();

    public File output = new File("lifestate.jsonl");

    /** {@code lifestate record} gives a file to lock in place of the output. */
    public File lock;

    public boolean keepsStrings;

    private Settings() {}

    /**
     * @throws IllegalArgumentException for a mistake in the options
     * @throws IOException if a file of settings cannot be read, or a path cannot be used
     */
    public static Settings parse(String options) throws IOException {
        Settings settings = new Settings();
        settings.addAll(options == null ? "" : options, ",");
        if (settings.app.isEmpty() && settings.classFolders.isEmpty()) {
            throw new IllegalArgumentException("name the app with app= or classes=, " + EXAMPLE);
        }
        return settings;
    }

    private void addAll(String pairs, String separator) throws IOException {
        for (String pair : pairs.split(separator)) {
            int equals = pair.indexOf('=');
            if (equals > 0 && equals < pair.length() - 1) {
                add(pair.substring(0, equals).trim(), pair.substring(equals + 1));
            } else if (!pair.trim().isEmpty()) {
                throw new IllegalArgumentException(
                        "the option \"" + pair + "\" is no KEY=VALUE, " + EXAMPLE);
            }
        }
    }

    private void add(String key, String value) throws IOException {
        switch (key) {
            case "app":
                app.add(value.trim());
                break;
            case "ignore":
                ignored.add(value.trim());
                break;
            case "classes":
                classFolders.add(nameable(value));
                break;
            case "callback":
                callbacks.add(value.trim());
                break;
            case "output":
                output = new File(nameable(value));
                break;
            case "strings":
                if (!value.equals("true") && !value.equals("false")) {
                    throw new IllegalArgumentException(
                            "the option strings is true or false, not \"" + value + "\"");
                }
                keepsStrings = value.equals("true");
                break;
            case "log":
                Notes.logTo(new File(value));
                break;
            case "lock":
                lock = new File(value);
                break;
            case "settings":
                addFile(value);
                break;
            default:
                throw new IllegalArgumentException(
                        "there is no option \""
                                + key
                                + "\"; there are app, classes, ignore, output, strings, callback"
                                + " and settings");
        }
    }

    /** Outside a UTF-8 locale, the JVM would silently put a {@code ?} for some characters. */
    private static String nameable(String path) throws IOException {
        String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
        if (Charset.isSupported(encoding)
                && !Charset.forName(encoding).newEncoder().canEncode(path)) {
            throw new IOException("its locale cannot name " + path + "; set LC_ALL=C.UTF-8");
        }
        return path;
    }

    private void addFile(String path) throws IOException {
        String pairs = new String(Resources.read(new FileInputStream(path)), UTF_8);
        if (("\n" + pairs).contains("\nsettings=")) {
            throw new IllegalArgumentException(path + ": a file of settings cannot name another");
        }
        addAll(pairs, "\n");
    }
}
