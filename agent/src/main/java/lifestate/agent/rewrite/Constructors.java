package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.classes.Names;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

import java.util.HashSet;
import java.util.Set;

/** Tells a constructor's {@code super(..)} or {@code this(..)} from its calls for new objects. */
final class Constructors {
    private Constructors() {}

    /**
     * None for any other method. Java has one, but Groovy may have one in each of many branches.
     */
    static Set<AbstractInsnNode> delegationsOf(MethodNode method) {
        Set<AbstractInsnNode> found = new HashSet<>();
        if (!method.name.equals(Names.CONSTRUCTOR)) {
            return found;
        }
        int newObjects = 0;
        for (AbstractInsnNode node : method.instructions) {
            if (node instanceof FrameNode) {
                newObjects = newObjectsIn((FrameNode) node);
            } else if (node.getOpcode() == NEW) {
                newObjects++;
            } else if (node.getOpcode() == INVOKESPECIAL
                    && ((MethodInsnNode) node).name.equals(Names.CONSTRUCTOR)) {
                if (newObjects == 0) {
                    found.add(node);
                } else {
                    newObjects--;
                }
            } else if (node.getOpcode() >= ISTORE
                    && node.getOpcode() <= ASTORE
                    && ((VarInsnNode) node).var == 0) {
                throw new IllegalArgumentException("a constructor overwrites its `this`");
            }
        }
        return found;
    }

    /** A frame names an object that awaits its constructor by the label of its {@code NEW}. */
    private static int newObjectsIn(FrameNode frame) {
        Set<Object> types = new HashSet<>(frame.local);
        types.addAll(frame.stack);
        int count = 0;
        for (Object type : types) {
            count += type instanceof LabelNode ? 1 : 0;
        }
        return count;
    }
}
