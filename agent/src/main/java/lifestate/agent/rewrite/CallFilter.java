package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.AppSupertypes;
import lifestate.agent.classes.Names;
import lifestate.agent.classes.Outline;
import lifestate.agent.classes.Outlines;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Which calls need hooks. The others cost nothing. In doubt, a hook decides as the call is made.
 */
final class CallFilter {
    /** Bounds the search, should class files extend each other in a circle. */
    private static final int MOST_SUPERTYPES = 1000;

    private static final List<String> OF_KOTLINS_COMPILER =
            Arrays.asList(
                    "kotlin/jvm/internal/Intrinsics",
                    "kotlin/ResultKt",
                    "kotlin/coroutines/intrinsics/IntrinsicsKt",
                    "kotlin/coroutines/jvm/internal/SpillingKt");

    private final ClassLoader loader;
    private final AppClasses app;
    private final boolean keepsStrings;

    CallFilter(ClassLoader loader, AppClasses app, boolean keepsStrings) {
        this.loader = loader;
        this.app = app;
        this.keepsStrings = keepsStrings;
    }

    boolean mayBeCallin(MethodInsnNode call) {
        boolean isLeftOut =
                isCompilersOwn(call) || (!keepsStrings && Names.isStringOrBox(call.owner));
        return !isLeftOut && !staysInApp(call);
    }

    /** Whether {@code super(..)} runs no code, and so is neither a callin nor able to throw. */
    static boolean isEmptyConstructor(MethodInsnNode call) {
        return call.owner.equals(Names.OBJECT) || call.owner.equals("java/lang/Record");
    }

    /** Calls by which compilers and coverage tools implement the language. */
    private static boolean isCompilersOwn(MethodInsnNode call) {
        return call.owner.startsWith("[")
                || call.owner.startsWith("java/lang/invoke/")
                || OF_KOTLINS_COMPILER.contains(call.owner)
                || call.name.startsWith("$jacoco")
                || isSwitchOnEnum(call)
                || isNullCheck(call);
    }

    /** As javac checks the receiver of {@code list::add}. Source code would need no copy of it. */
    private static boolean isNullCheck(MethodInsnNode call) {
        AbstractInsnNode previous = call.getPrevious();
        while (previous != null && previous.getOpcode() < 0) {
            previous = previous.getPrevious();
        }
        boolean isOnCopy =
                previous != null && previous.getOpcode() == DUP && nextOpcode(call) == POP;
        return isOnCopy && (call.name.equals("requireNonNull") || call.name.equals("getClass"));
    }

    private static int nextOpcode(MethodInsnNode call) {
        AbstractInsnNode next = Frames.instructionAt(call.getNext());
        return next == null ? NOP : next.getOpcode();
    }

    private static boolean isSwitchOnEnum(MethodInsnNode call) {
        int use = nextOpcode(call);
        return call.name.equals("ordinal")
                && (use == IALOAD || use == TABLESWITCH || use == LOOKUPSWITCH);
    }

    /**
     * Whether the app declares the method, where no superclass of the framework's can come first.
     */
    private boolean staysInApp(MethodInsnNode call) {
        if (call.name.equals(Names.CONSTRUCTOR)) {
            return app.hasName(call.owner);
        }
        String signature = call.name + call.desc;
        List<String> interfaces = new ArrayList<>();
        String name = call.owner;
        for (int depth = 0; !Names.OBJECT.equals(name); depth++) {
            Outline outline =
                    name != null && depth < MOST_SUPERTYPES && app.hasName(name)
                            ? Outlines.named(loader, name)
                            : null;
            if (outline == null) {
                return false;
            }
            if (outline.methods.containsKey(signature)) {
                return true;
            }
            interfaces.addAll(outline.interfaces);
            name = outline.superclass;
        }
        return AppSupertypes.methodsOf(interfaces, loader, app).contains(signature);
    }
}
