package lifestate.agent.classes;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The methods that a class gets from the app's classes and interfaces. */
public final class AppSupertypes {
    private AppSupertypes() {}

    /** The signatures of these types and their supertypes, as far as those are the app's. */
    public static Set<String> methodsOf(List<String> types, ClassLoader loader, AppClasses app) {
        Set<String> signatures = new HashSet<>();
        Set<String> seen = new HashSet<>();
        List<String> waiting = new ArrayList<>(types);
        while (!waiting.isEmpty()) {
            String name = waiting.remove(waiting.size() - 1);
            Outline outline =
                    name != null && seen.add(name) && app.hasName(name)
                            ? Outlines.named(loader, name)
                            : null;
            if (outline != null) {
                signatures.addAll(outline.methods.keySet());
                waiting.add(outline.superclass);
                waiting.addAll(outline.interfaces);
            }
        }
        return signatures;
    }
}
