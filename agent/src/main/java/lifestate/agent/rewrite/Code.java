package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Instructions to insert, which call the methods of {@code LifestateHooks}. */
final class Code {
    static final String HOOKS = "java/lang/LifestateHooks";
    static final String CALL_CLASS = "java/lang/LifestateCall";
    private static final String CALL = "L" + CALL_CLASS + ";";
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String THROWABLE = "Ljava/lang/Throwable;";

    final InsnList list = new InsnList();

    Code add(AbstractInsnNode node) {
        list.add(node);
        return this;
    }

    Code add(int opcode) {
        return add(new InsnNode(opcode));
    }

    Code load(int variable) {
        return add(new VarInsnNode(ALOAD, variable));
    }

    Code store(int variable) {
        return add(new VarInsnNode(ASTORE, variable));
    }

    /** Does not initialise the class. Files before Java 5 cannot have one as a constant. */
    Code loadClass(String name, ClassNode user) {
        if ((user.version & 0xffff) >= V1_5) {
            return add(new LdcInsnNode(Type.getObjectType(name)));
        }
        String getter = "()Ljava/lang/Class;";
        return add(ICONST_0)
                .add(new TypeInsnNode(ANEWARRAY, name))
                .add(
                        new MethodInsnNode(
                                INVOKEVIRTUAL, "java/lang/Object", "getClass", getter, false))
                .add(
                        new MethodInsnNode(
                                INVOKEVIRTUAL,
                                "java/lang/Class",
                                "getComponentType",
                                getter,
                                false));
    }

    private Code hook(String name, String descriptor) {
        return add(new MethodInsnNode(INVOKESTATIC, HOOKS, name, descriptor, false));
    }

    Code isInApp() {
        return hook("isInApp", "()Z");
    }

    /**
     * Takes the subject from the stack, and stores the call.
     *
     * @param hook {@code callback} or {@code callin}
     * @param first the variable of the first argument, which the others follow
     */
    Code begin(String hook, int site, Type[] parameters, int first, int callVariable) {
        add(site <= Short.MAX_VALUE ? new IntInsnNode(SIPUSH, site) : new LdcInsnNode(site));
        hook(hook, "(" + OBJECT + "I)" + CALL);
        int variable = first;
        for (Type parameter : parameters) {
            add(new VarInsnNode(parameter.getOpcode(ILOAD), variable));
            hook("argument", "(" + CALL + widen(parameter) + ")" + CALL);
            variable += parameter.getSize();
        }
        return hook("begin", "(" + CALL + ")" + CALL).store(callVariable);
    }

    /** Leaves the result on the stack. */
    Code returned(Type result, int callVariable) {
        String value =
                result.getSort() == Type.VOID
                        ? ""
                        : add(result.getSize() == 2 ? DUP2 : DUP).widen(result);
        return load(callVariable).hook("returned", "(" + value + CALL + ")V");
    }

    Code delegating(int callVariable) {
        return load(callVariable).hook("delegating", "(" + CALL + ")V");
    }

    /** Takes the object from the stack. */
    Code constructed(int callVariable) {
        return load(callVariable).hook("constructed", "(" + OBJECT + CALL + ")V");
    }

    /** Leaves the exception on the stack. */
    Code caught() {
        return add(DUP).hook("caught", "(" + THROWABLE + ")V");
    }

    Code rethrow(int callVariable) {
        return add(DUP).load(callVariable).hook("threw", "(" + THROWABLE + CALL + ")V").add(ATHROW);
    }

    /** Converts the value on the stack to one that a hook takes, and returns its descriptor. */
    private String widen(Type type) {
        switch (type.getSort()) {
            case Type.BYTE:
            case Type.SHORT:
            case Type.INT:
                add(I2L);
                return "J";
            case Type.FLOAT:
                add(F2D);
                return "D";
            case Type.ARRAY:
            case Type.OBJECT:
                return OBJECT;
            default:
                return type.getDescriptor();
        }
    }
}
