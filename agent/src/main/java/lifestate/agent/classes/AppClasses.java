package lifestate.agent.classes;

import lifestate.agent.base.Glob;
import lifestate.agent.base.Settings;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Which classes are the app's. Names are as in class files, with slashes. */
public final class AppClasses {
    /** Maven loads itself and its plugins with this. They may use the very library under test. */
    private static final String MAVEN_LOADER = "org.codehaus.plexus.classworlds.realm.ClassRealm";

    private static final String LAMBDA_MARK = "$$Lambda";

    private final Settings settings;
    private final List<File> folders = new ArrayList<>();
    private final Map<String, List<File>> foldersByPackage = new ConcurrentHashMap<>();

    public AppClasses(Settings settings) {
        this.settings = settings;
        for (String pattern : settings.classFolders) {
            folders.addAll(Glob.expand(new File(pattern)));
        }
    }

    public boolean contains(Class<?> type) {
        return !type.isArray() && contains(type.getClassLoader(), Names.internal(type));
    }

    /** Whether the class that {@code loader} defines under this name is the app's. */
    public boolean contains(ClassLoader loader, String name) {
        return mayLoadApp(loader) && hasName(name);
    }

    public static boolean mayLoadApp(ClassLoader loader) {
        return !Outlines.isJdkLoader(loader)
                && loader != AppClasses.class.getClassLoader()
                && !loader.getClass().getName().equals(MAVEN_LOADER);
    }

    /** A wide pattern, such as {@code com.*}, does not take in the JDK. */
    public boolean hasName(String name) {
        int lambda = name.indexOf(LAMBDA_MARK);
        String host = lambda < 0 ? name : name.substring(0, lambda);
        String dotted = Names.dotted(host);
        return (matchesAny(settings.app, dotted) || isInFolders(host))
                && !matchesAny(settings.ignored, dotted)
                && !Outlines.isInJdk(host);
    }

    /** A class brings its inner classes along. */
    private static boolean matchesAny(List<String> patterns, String name) {
        for (String pattern : patterns) {
            for (int end = name.length(); end > 0; end = name.lastIndexOf('$', end - 1)) {
                if (Glob.matches(pattern, name.substring(0, end))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Goes by name, because a test runner may load the class from a jar or in a way of its own. */
    private boolean isInFolders(String name) {
        String packagePath = name.substring(0, name.lastIndexOf('/') + 1);
        List<File> candidates = foldersByPackage.get(packagePath);
        if (candidates == null) {
            candidates = new ArrayList<>();
            for (File folder : folders) {
                if (new File(folder, packagePath).isDirectory()) {
                    candidates.add(folder);
                }
            }
            foldersByPackage.put(packagePath, candidates);
        }
        for (File folder : candidates) {
            if (new File(folder, name + ".class").isFile()) {
                return true;
            }
        }
        return false;
    }
}
