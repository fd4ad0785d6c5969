package lifestate.agent.runtime;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;

import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.classes.Names;
import lifestate.agent.classes.Outline;
import lifestate.agent.classes.Outlines;
import lifestate.agent.trace.Line;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** What a trace says of a class, and which of its supertypes declares a method. */
final class LoadedClass {
    /** Each is kept in its own class, and goes when that is unloaded. */
    static final class Table extends ClassValue<LoadedClass> {
        private final AppClasses app;
        private final NamedCallbacks callbacks;

        Table(AppClasses app, NamedCallbacks callbacks) {
            this.app = app;
            this.callbacks = callbacks;
        }

        @Override
        protected LoadedClass computeValue(Class<?> type) {
            return new LoadedClass(type, this);
        }
    }

    final Class<?> type;
    final String name;
    final boolean isApp;
    final Map<Site, Target> targets = new ConcurrentHashMap<>();

    /** This class, its superclasses upwards, and then all their interfaces, the nearest first. */
    private final List<LoadedClass> ancestry = new ArrayList<>();

    private final NamedCallbacks callbacks;
    private volatile Outline outline;

    /** The JSON that follows an object's id. It is null until the supertypes have been told. */
    private volatile byte[] description;

    private LoadedClass(Class<?> type, Table table) {
        this.type = type;
        callbacks = table.callbacks;
        name = Names.of(type);
        isApp = table.app.contains(type);
        List<Class<?>> types = new ArrayList<>();
        for (Class<?> next = type; next != null; next = next.getSuperclass()) {
            types.add(next);
        }
        for (int asked = 0; asked < types.size(); asked++) {
            for (Class<?> implemented : types.get(asked).getInterfaces()) {
                if (!types.contains(implemented)) {
                    types.add(implemented);
                }
            }
        }
        for (Class<?> ancestor : types) {
            ancestry.add(ancestor == type ? this : table.get(ancestor));
        }
    }

    private Outline outline() {
        if (outline == null) {
            outline = Outlines.of(type);
        }
        return outline;
    }

    /** The nearest supertype that is the framework's and says something; or else this class. */
    LoadedClass frameworkType() {
        for (LoadedClass candidate : ancestry) {
            if (!candidate.isApp && candidate.type != Object.class && !candidate.isMarker()) {
                return candidate;
            }
        }
        return this;
    }

    /** An interface without methods, such as {@code Serializable}. */
    private boolean isMarker() {
        for (LoadedClass ancestor : ancestry) {
            if (!ancestor.type.isInterface() || ancestor.outline().hasInstanceMethods()) {
                return false;
            }
        }
        return true;
    }

    /** The most general framework type that declares the method; or else the framework type. */
    LoadedClass declarerOfCallback(String signature) {
        for (int at = ancestry.size() - 1; at >= 0; at--) {
            LoadedClass candidate = ancestry.get(at);
            if (!candidate.isApp
                    && candidate.outline().declares(signature, ACC_STATIC | ACC_PRIVATE)) {
                return candidate;
            }
        }
        return frameworkType();
    }

    /** The type whose code runs when the method is called on this class; null if there is none. */
    LoadedClass implementer(String signature) {
        LoadedClass best = null;
        for (LoadedClass candidate : ancestry) {
            if (!candidate.type.isInterface() || candidate == this) {
                if (candidate.outline().declares(signature, ACC_ABSTRACT)) {
                    return candidate;
                }
            } else if (candidate
                            .outline()
                            .declares(signature, ACC_ABSTRACT | ACC_STATIC | ACC_PRIVATE)
                    && (best == null || best.type.isAssignableFrom(candidate.type))) {
                best = candidate;
            }
        }
        return best;
    }

    /** This class, if it has no supertype of that name. */
    LoadedClass ancestorNamed(String dottedName) {
        for (LoadedClass ancestor : ancestry) {
            if (ancestor.name.equals(dottedName)) {
                return ancestor;
            }
        }
        return this;
    }

    /** The callbacks that the trace's header promises, but that got no override in this class. */
    private Set<String> unseenCallbacks() {
        Set<String> overridden = new HashSet<>();
        Set<String> unseen = new TreeSet<>();
        for (LoadedClass ancestor : ancestry) {
            overridden.addAll(ancestor.outline().addedOverrides);
            for (Map.Entry<String, Integer> method : ancestor.outline().methods.entrySet()) {
                String signature = method.getKey();
                if (!ancestor.isApp
                        && callbacks.exactNames().contains(Names.ofMethod(signature))
                        && NamedCallbacks.canBe(signature, method.getValue())
                        && !overridden.contains(signature)
                        && implementer(signature) == ancestor) {
                    unseen.add(Names.ofMethod(signature));
                }
            }
        }
        return unseen;
    }

    /**
     * Writes an object of this class. The first one also tells what there is to know of the class.
     */
    void describe(Line line, long id) {
        line.raw("{\"id\":\"").number(id);
        byte[] known = description;
        if (known != null) {
            line.raw(known).raw('}');
            return;
        }
        LoadedClass frameworkType = frameworkType();
        Line json = new Line().raw("\",\"type\":").quoted(frameworkType.name);
        known = (frameworkType == this ? json : json.raw(",\"class\":").quoted(name)).toBytes();
        Set<String> supertypes = new LinkedHashSet<>();
        for (LoadedClass ancestor : ancestry) {
            if (ancestor != this && ancestor.type != Object.class) {
                supertypes.add(ancestor.name);
            }
        }
        line.raw(known);
        if (!supertypes.isEmpty()) {
            line.raw(",\"supertypes\":").quoted(supertypes);
        }
        Set<String> unseen = isApp ? unseenCallbacks() : Collections.emptySet();
        if (!unseen.isEmpty()) {
            line.raw(",\"unseen_callbacks\":").quoted(unseen);
        }
        line.raw('}');
        description = known;
    }
}
