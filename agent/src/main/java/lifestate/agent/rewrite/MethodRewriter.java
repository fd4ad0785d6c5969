package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.classes.Names;
import lifestate.agent.runtime.Site;
import lifestate.agent.runtime.Site.Subject;

import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

import java.util.Collections;
import java.util.Set;

/**
 * Adds hooks to one method. In effect:
 *
 * <pre>
 * callback = isInApp() ? null : begin(argument(callback(this, SITE), a));
 * try {
 *     ...
 *     callin = begin(argument(callin(timer, SITE), task));
 *     timer.schedule(task);
 *     returned(callin);
 *     ...
 *     returned(result, callback);
 * } catch (Throwable exception) {
 *     caught(exception);
 *     threw(exception, callback);
 *     throw exception;
 * }
 * </pre>
 *
 * New variables come after the method's own, and a receiver stays on the stack. So the JVM's
 * messages for a NullPointerException, which name them, stay as they were.
 */
final class MethodRewriter {
    private final ClassNode type;
    private final MethodNode method;
    private final CallFilter filter;
    private final SourceLines source;

    /** Holds the call that the method itself is, if it is recorded. */
    private final int ownCallVariable;

    private final int callinVariable;
    private final int firstArgumentVariable;

    MethodRewriter(ClassNode type, MethodNode method, CallFilter filter, SourceLines source) {
        this.type = type;
        this.method = method;
        this.filter = filter;
        this.source = source;
        ownCallVariable = method.maxLocals;
        callinVariable = ownCallVariable + 1;
        firstArgumentVariable = callinVariable + 1;
    }

    void rewrite(Subject subject) {
        Frames frames = new Frames(type, method, ownCallVariable);
        frames.prepare();
        Set<AbstractInsnNode> delegations = Constructors.delegationsOf(method);
        String place = source.file;
        for (AbstractInsnNode node : method.instructions.toArray()) {
            if (node instanceof LineNumberNode) {
                place = source.placeOf(((LineNumberNode) node).line);
            } else if (delegations.contains(node)) {
                hookDelegation((MethodInsnNode) node, place);
            } else if (node instanceof MethodInsnNode
                    && filter.mayBeCallin((MethodInsnNode) node)) {
                hookCall((MethodInsnNode) node, place);
            }
        }
        hookReturns();
        Handlers handlers = new Handlers(method, frames);
        handlers.hookExceptionsThatLeave(delegations, ownCallVariable);
        // This comes second, so that the handler which was just added gets its hook too.
        handlers.hookCatches();
        hookEntry(subject, frames);
    }

    /**
     * For a method of the framework's: it is a callin if the app calls it, and hooks nothing
     * inside.
     */
    void rewriteAsCallin() {
        Frames frames = new Frames(type, method, ownCallVariable);
        frames.prepare();
        hookReturns();
        new Handlers(method, frames)
                .hookExceptionsThatLeave(Collections.emptySet(), ownCallVariable);
        int site = Site.add(Subject.RECEIVER, type.name, method.name, method.desc, null);
        Type[] parameters = Type.getArgumentTypes(method.desc);
        method.instructions.insert(
                new Code().load(0).begin("callin", site, parameters, 1, ownCallVariable).list);
    }

    private void hookReturns() {
        for (AbstractInsnNode node : method.instructions.toArray()) {
            if (node.getOpcode() >= IRETURN && node.getOpcode() <= RETURN) {
                Code exit = new Code().returned(Type.getReturnType(method.desc), ownCallVariable);
                method.instructions.insertBefore(node, exit.list);
            }
        }
    }

    private void hookEntry(Subject subject, Frames frames) {
        LabelNode body = new LabelNode();
        Code entry = new Code().add(ACONST_NULL).store(ownCallVariable);
        entry.isInApp().add(new JumpInsnNode(IFNE, body));
        if (subject == Subject.STATIC) {
            entry.add(ACONST_NULL);
        } else if (subject == Subject.NEW_OBJECT) {
            entry.loadClass(type.name, type);
        } else {
            entry.load(0);
        }
        int site = Site.add(subject, type.name, method.name, method.desc, null);
        int first = subject == Subject.STATIC ? 0 : 1;
        entry.begin("callback", site, Type.getArgumentTypes(method.desc), first, ownCallVariable);
        // The method may start with a frame of its own, and one instruction cannot have two.
        frames.addAtEntry(entry.add(body)).add(NOP);
        method.instructions.insert(entry.list);
    }

    private void hookCall(MethodInsnNode call, String place) {
        Code before = new Code();
        Code after = new Code();
        Type[] parameters = storeArguments(before, call);
        Subject subject;
        if (call.name.equals(Names.CONSTRUCTOR)) {
            subject = Subject.NEW_OBJECT;
            // This copy of the new object becomes usable together with the original.
            before.add(DUP).loadClass(call.owner, type);
            after.constructed(callinVariable);
        } else if (call.getOpcode() == INVOKESTATIC) {
            subject = Subject.STATIC;
            before.loadClass(call.owner, type);
        } else {
            subject =
                    call.getOpcode() == INVOKESPECIAL
                            ? Subject.RECEIVER_OF_SUPER
                            : Subject.RECEIVER;
            before.add(DUP);
        }
        beginCallin(before, subject, call, place);
        reloadArguments(before, parameters);
        surround(call, before, after.returned(Type.getReturnType(call.desc), callinVariable));
    }

    /** A constructor's call of {@code super(..)} or {@code this(..)}. */
    private void hookDelegation(MethodInsnNode call, String place) {
        Code before = new Code();
        Code after = new Code();
        if (!CallFilter.isEmptyConstructor(call)) {
            before.delegating(ownCallVariable);
            if (filter.mayBeCallin(call)) {
                Type[] parameters = storeArguments(before, call);
                beginCallin(
                        before.loadClass(type.name, type),
                        Subject.NEW_OBJECT_OF_SUPER,
                        call,
                        place);
                reloadArguments(before, parameters);
                after.load(0).constructed(callinVariable).returned(Type.VOID_TYPE, callinVariable);
            }
        }
        surround(call, before, after.load(0).constructed(ownCallVariable));
    }

    private void beginCallin(Code code, Subject subject, MethodInsnNode call, String place) {
        int site = Site.add(subject, call.owner, call.name, call.desc, place);
        code.begin(
                "callin",
                site,
                Type.getArgumentTypes(call.desc),
                firstArgumentVariable,
                callinVariable);
    }

    private void surround(MethodInsnNode call, Code before, Code after) {
        method.instructions.insertBefore(call, before.list);
        method.instructions.insert(call, after.list);
    }

    /** Moves a call's arguments from the stack into variables, and returns their types. */
    private Type[] storeArguments(Code code, MethodInsnNode call) {
        Type[] parameters = Type.getArgumentTypes(call.desc);
        int variable = firstArgumentVariable;
        for (Type parameter : parameters) {
            variable += parameter.getSize();
        }
        for (int at = parameters.length - 1; at >= 0; at--) {
            variable -= parameters[at].getSize();
            code.add(new VarInsnNode(parameters[at].getOpcode(ISTORE), variable));
        }
        return parameters;
    }

    private void reloadArguments(Code code, Type[] parameters) {
        int variable = firstArgumentVariable;
        for (Type parameter : parameters) {
            code.add(new VarInsnNode(parameter.getOpcode(ILOAD), variable));
            if (parameter.getOpcode(ILOAD) == ALOAD) {
                // The variable would keep the object alive.
                code.add(ACONST_NULL).store(variable);
            }
            variable += parameter.getSize();
        }
    }
}
