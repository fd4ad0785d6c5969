package lifestate.agent.base;

import java.io.File;
import java.util.ArrayList;
import java.util.List;

/** Patterns in which {@code *} stands for any run of characters. */
public final class Glob {
    private Glob() {}

    public static boolean matches(String pattern, String text) {
        int star = pattern.indexOf('*');
        if (star < 0) {
            return pattern.equals(text);
        }
        if (!text.regionMatches(0, pattern, 0, star)) {
            return false;
        }
        String rest = pattern.substring(star + 1);
        if (rest.indexOf('*') < 0) {
            return text.length() - star >= rest.length() && text.endsWith(rest);
        }
        for (int from = star; from <= text.length(); from++) {
            if (matches(rest, text.substring(from))) {
                return true;
            }
        }
        return false;
    }

    /** The paths that fit. A part without {@code *} need not exist yet. */
    public static List<File> expand(File pattern) {
        List<File> found = new ArrayList<>();
        if (!pattern.getPath().contains("*")) {
            found.add(pattern);
            return found;
        }
        String name = pattern.getName();
        for (File parent : expand(pattern.getAbsoluteFile().getParentFile())) {
            String[] children = name.contains("*") ? parent.list() : new String[] {name};
            for (String child : children == null ? new String[0] : children) {
                if (matches(name, child)) {
                    found.add(new File(parent, child));
                }
            }
        }
        return found;
    }
}
