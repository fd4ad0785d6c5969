package lifestate.agent.classes;

import lifestate.agent.base.Glob;
import lifestate.agent.base.Settings;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Which classes are the app's. Names are as in class files, with slashes. */
public final class AppClasses {
    /** Maven loads itself and its plugins with this. They may use the very library under test. */
    private static final String MAVEN_LOADER = "org.codehaus.plexus.classworlds.realm.ClassRealm";

    private final Settings settings;
    private final List<File> folders = new ArrayList<>();
    private final Map<String, List<File>> foldersByPackage = new ConcurrentHashMap<>();

    /** Every call instruction asks about its class. A no is not kept: the build may yet make it. */
    private final Set<String> known = ConcurrentHashMap.newKeySet();

    public AppClasses(Settings settings) {
        this.settings = settings;
        for (String pattern : settings.classFolders) {
            folders.addAll(Glob.expand(new File(pattern)));
        }
    }

    public boolean contains(Class<?> type) {
        return !type.isArray()
                && mayLoadApp(type.getClassLoader())
                && hasName(Names.internal(type));
    }

    public static boolean mayLoadApp(ClassLoader loader) {
        return !Outlines.isJdkLoader(loader)
                && loader != AppClasses.class.getClassLoader()
                && !loader.getClass().getName().equals(MAVEN_LOADER);
    }

    /** A wide pattern, such as {@code com.*}, does not take in the JDK. */
    public boolean hasName(String name) {
        String host = Names.hostOf(name);
        if (known.contains(host)) {
            return true;
        }
        String dotted = Names.dotted(host);
        boolean isApp =
                (matchesAny(settings.app, dotted) || isInFolders(host))
                        && !matchesAny(settings.ignored, dotted)
                        && !Outlines.isInJdk(host);
        if (isApp) {
            known.add(host);
        }
        return isApp;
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
