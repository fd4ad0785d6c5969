package lifestate.agent.classes;

import static org.objectweb.asm.Opcodes.*;

import static java.nio.charset.StandardCharsets.UTF_8;

import lifestate.agent.base.Glob;
import lifestate.agent.base.Resources;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The callbacks that rules name. Each is a method's name, or {@code TYPE.PATTERN}. */
public final class NamedCallbacks {
    private static final String OF_BUILT_IN_RULES = "lifestate/agent/callbacks.txt";

    private final Set<String> exactNames = new TreeSet<>();
    private final List<String> typedPatterns = new ArrayList<>();

    public NamedCallbacks(List<String> ofUser) throws IOException {
        List<String> all = new ArrayList<>(ofUser);
        all.addAll(
                Arrays.asList(new String(Resources.ofAgent(OF_BUILT_IN_RULES), UTF_8).split("\n")));
        for (String entry : all) {
            boolean isExact = !entry.contains(".") && !entry.contains("*");
            (isExact ? exactNames : typedPatterns).add(entry);
        }
    }

    /** Those that are seen on every class of the app. */
    public Collection<String> exactNames() {
        return exactNames;
    }

    /** Whether a framework's method with code is one that a rule could mean by its name. */
    public static boolean canBe(String signature, int access) {
        // Android asks an activity this for each view of a layout. Rules mean a fragment's method.
        boolean isViewFactory =
                signature.startsWith("onCreateView(")
                        && signature.contains("Landroid/util/AttributeSet;)");
        return (access & (ACC_PUBLIC | ACC_PROTECTED)) != 0
                && (access & (ACC_STATIC | ACC_ABSTRACT | ACC_SYNTHETIC)) == 0
                && !signature.startsWith("<")
                && !isViewFactory;
    }

    /** {@code types} are the dotted names of a class and of its supertypes. */
    public boolean contains(String method, Collection<String> types) {
        if (exactNames.contains(method)) {
            return true;
        }
        for (String entry : typedPatterns) {
            int dot = entry.lastIndexOf('.');
            if (Glob.matches(entry.substring(dot + 1), method)
                    && (dot < 0 || hasType(types, entry.substring(0, dot)))) {
                return true;
            }
        }
        return false;
    }

    /** A rule may give a type by its simple name, and write a dot for the {@code $}. */
    private static boolean hasType(Collection<String> types, String wanted) {
        for (String type : types) {
            if (("." + type).replace('$', '.').endsWith("." + wanted.replace('$', '.'))) {
                return true;
            }
        }
        return false;
    }
}
