package lifestate.agent.runtime;

import lifestate.agent.trace.Line;

import org.objectweb.asm.Type;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/** The method that a site leads to, for one class of subject. It does not keep that class alive. */
final class Target extends WeakReference<Class<?>> {
    /** The start of the call's line; null if the call is not recorded. */
    final byte[] start;

    /** Whether it is {@code Runtime.halt}, which runs no shutdown hooks. */
    final boolean halts;

    /** For a call that is not recorded: whether the subject's class is never unloaded. */
    final boolean isPermanent;

    /** A call that is not recorded. */
    Target(Class<?> subject) {
        super(subject);
        start = null;
        halts = false;
        ClassLoader loader = subject.getClassLoader();
        isPermanent = loader == null || loader == ClassLoader.getSystemClassLoader();
    }

    Target(Class<?> subject, String op, String declarer, Site site) {
        super(subject);
        List<String> parameters = new ArrayList<>();
        for (Type parameter : Type.getArgumentTypes(site.descriptor)) {
            parameters.add(parameter.getClassName());
        }
        Line json = new Line().raw("{\"op\":").quoted(op);
        json.raw(",\"class\":").quoted(declarer).raw(",\"method\":").quoted(site.method);
        start = json.raw(",\"params\":").quoted(parameters).toBytes();
        halts = subject == Runtime.class && site.method.equals("halt");
        isPermanent = false;
    }
}
