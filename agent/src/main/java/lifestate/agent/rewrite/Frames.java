package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.classes.Names;

import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;

/** Keeps a method's stack map frames true. Computing them afresh would have to load classes. */
final class Frames {
    private final ClassNode type;
    private final MethodNode method;
    private final int ownCallVariable;

    Frames(ClassNode type, MethodNode method, int ownCallVariable) {
        this.type = type;
        this.method = method;
        this.ownCallVariable = ownCallVariable;
    }

    /**
     * Adds the variable of the method's own call to each frame, and makes it safe to insert code at
     * any label.
     */
    void prepare() {
        Map<LabelNode, LabelNode> pinned = new HashMap<>();
        for (AbstractInsnNode node : method.instructions.toArray()) {
            if (node instanceof FrameNode) {
                FrameNode frame = (FrameNode) node;
                pinNewObjects(frame.local, pinned);
                pinNewObjects(frame.stack, pinned);
                addOwnCall(frame.local);
            }
        }
    }

    /** A frame names a new object by the label of its {@code NEW}, which gets one of its own. */
    private void pinNewObjects(List<Object> types, Map<LabelNode, LabelNode> pinned) {
        for (ListIterator<Object> each = types.listIterator(); each.hasNext(); ) {
            Object next = each.next();
            if (!(next instanceof LabelNode)) {
                continue;
            }
            LabelNode shared = (LabelNode) next;
            if (!pinned.containsKey(shared)) {
                pinned.put(shared, new LabelNode());
                method.instructions.insertBefore(instructionAt(shared), pinned.get(shared));
            }
            each.set(pinned.get(shared));
        }
    }

    /**
     * The first node from here on that is no label, line number or frame; null if there is none.
     */
    static AbstractInsnNode instructionAt(AbstractInsnNode node) {
        while (node != null && node.getOpcode() < 0) {
            node = node.getNext();
        }
        return node;
    }

    private void addOwnCall(List<Object> variables) {
        int slots = 0;
        for (Object variable : variables) {
            slots += LONG.equals(variable) || DOUBLE.equals(variable) ? 2 : 1;
        }
        for (; slots < ownCallVariable; slots++) {
            variables.add(TOP);
        }
        variables.add(Code.CALL_CLASS);
    }

    /** Adds the frame in which the method's own code starts. */
    Code addAtEntry(Code code) {
        List<Object> variables = new ArrayList<>();
        if ((method.access & ACC_STATIC) == 0) {
            variables.add(method.name.equals(Names.CONSTRUCTOR) ? UNINITIALIZED_THIS : type.name);
        }
        for (Type parameter : Type.getArgumentTypes(method.desc)) {
            variables.add(inFrame(parameter));
        }
        return add(code, variables);
    }

    /** Adds the frame of a handler that needs only the first of the method's variables. */
    Code addAtHandler(Code code, Object first) {
        List<Object> variables = new ArrayList<>();
        if (ownCallVariable > 0) {
            variables.add(first);
        }
        return add(code, variables, "java/lang/Throwable");
    }

    private Code add(Code code, List<Object> variables, Object... stack) {
        if ((type.version & 0xffff) < V1_6) {
            return code;
        }
        addOwnCall(variables);
        return code.add(
                new FrameNode(F_NEW, variables.size(), variables.toArray(), stack.length, stack));
    }

    private static Object inFrame(Type type) {
        switch (type.getSort()) {
            case Type.FLOAT:
                return FLOAT;
            case Type.LONG:
                return LONG;
            case Type.DOUBLE:
                return DOUBLE;
            case Type.ARRAY:
            case Type.OBJECT:
                return type.getInternalName();
            default:
                return INTEGER;
        }
    }
}
