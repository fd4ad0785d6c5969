package lifestate.agent.rewrite;

import lifestate.agent.classes.Names;

import org.objectweb.asm.tree.ClassNode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns a class's line numbers into places, as {@code Main.java:12}. Kotlin numbers inlined code
 * past the end of the file, and a source map (JSR 45) says where it was called.
 */
final class SourceLines {
    /** For code that the agent has written. */
    static final SourceLines NONE = new SourceLines((String) null);

    private static final Pattern FILE = Pattern.compile("(?:\\+ )?(\\d+) (.+)");
    private static final Pattern LINES =
            Pattern.compile("(\\d{1,9})(?:#(\\d+))?(?:,(\\d{1,9}))?:(\\d{1,9})(?:,(\\d{1,9}))?");

    /** From {@code firstNumber} on, each of {@code count} lines has {@code step} numbers. */
    private static final class Range {
        String file;
        int firstLine;
        int count;
        int firstNumber;
        int step;
    }

    /** The place of code that has no line number; null if it has none at all. */
    final String file;

    private final List<Range> ranges = new ArrayList<>();

    /** For code without line numbers. */
    SourceLines(String place) {
        file = place;
    }

    SourceLines(ClassNode type) {
        file = type.sourceFile != null ? type.sourceFile : Names.dotted(type.name);
        if (type.sourceDebug != null) {
            readMap(type.sourceDebug);
        }
    }

    private void readMap(String map) {
        Map<String, String> files = new HashMap<>();
        String section = "";
        String fileId = "0";
        for (String line : map.split("\n")) {
            Matcher match = (section.equals("*F") ? FILE : LINES).matcher(line);
            if (line.startsWith("*")) {
                section = line.trim();
            } else if (section.equals("*F") && match.matches()) {
                files.put(match.group(1), match.group(2));
            } else if (section.equals("*L") && match.matches()) {
                fileId = match.group(2) != null ? match.group(2) : fileId;
                Range range = new Range();
                range.file = files.getOrDefault(fileId, file);
                range.firstLine = Integer.parseInt(match.group(1));
                range.count = numberOrOne(match.group(3));
                range.firstNumber = Integer.parseInt(match.group(4));
                range.step = numberOrOne(match.group(5));
                ranges.add(range);
            }
        }
    }

    private static int numberOrOne(String digits) {
        return digits == null ? 1 : Math.max(1, Integer.parseInt(digits));
    }

    /**
     * The last range that fits wins: Kotlin lists where code is written, then where it is called.
     */
    String placeOf(int number) {
        for (int at = ranges.size() - 1; at >= 0; at--) {
            Range range = ranges.get(at);
            int offset = (number - range.firstNumber) / range.step;
            if (number >= range.firstNumber && offset < range.count) {
                return range.file + ":" + (range.firstLine + offset);
            }
        }
        return file + ":" + number;
    }
}
