package lifestate.agent.runtime;

import lifestate.agent.classes.Names;
import lifestate.agent.runtime.Site.Subject;

/** Finds the method that a site leads to. Each site remembers its last answer. */
final class Targets {
    private final LoadedClass.Table classes;
    private final boolean keepsStrings;

    Targets(LoadedClass.Table classes, boolean keepsStrings) {
        this.classes = classes;
        this.keepsStrings = keepsStrings;
    }

    static Class<?> classOf(Site site, Object subject) {
        return site.hasReceiver() ? subject.getClass() : (Class<?>) subject;
    }

    /** The site's last answer, if that was for this class; or else null. */
    static Target remembered(Site site, Class<?> subject) {
        Target last = site.lastTarget;
        return last != null && last.get() == subject ? last : null;
    }

    /** {@code subject} is null for a static method. */
    Target ofCallback(Site site, Class<?> subject) {
        Target target = remembered(site, subject);
        if (target != null) {
            return target;
        }
        if (subject == null) {
            return site.lastTarget = new Target(null, "cb", Names.dotted(site.owner), site);
        }
        LoadedClass loaded = classes.get(subject);
        target = loaded.targets.get(site);
        if (target == null) {
            LoadedClass declarer =
                    site.isConstructor()
                            ? loaded.frameworkType()
                            : loaded.declarerOfCallback(site.signature());
            target = new Target(subject, "cb", declarer.name, site);
            loaded.targets.put(site, target);
        }
        return site.lastTarget = target;
    }

    Target ofCallin(Site site, Class<?> subject) {
        LoadedClass loaded = classes.get(subject);
        Target target = loaded.targets.get(site);
        if (target == null) {
            String declarer = declarerOfCallin(site, loaded);
            target =
                    declarer == null
                            ? new Target(subject)
                            : new Target(subject, "ci", declarer, site);
            loaded.targets.put(site, target);
        }
        return site.lastTarget = target;
    }

    /** Null if the call is not recorded. */
    private String declarerOfCallin(Site site, LoadedClass subject) {
        String owner = Names.dotted(site.owner);
        if (site.isConstructor()) {
            return subject.ancestorNamed(owner).isApp ? null : owner;
        }
        if (subject.type.isArray()
                || (!keepsStrings && Names.isStringOrBox(Names.internal(subject.type)))) {
            return null;
        }
        LoadedClass start =
                site.subject == Subject.RECEIVER_OF_SUPER ? subject.ancestorNamed(owner) : subject;
        LoadedClass implementer = start.implementer(site.signature());
        // A class whose file is not the one that was loaded may seem to lack the method.
        implementer = implementer == null ? start : implementer;
        return implementer.isApp ? null : implementer.name;
    }
}
