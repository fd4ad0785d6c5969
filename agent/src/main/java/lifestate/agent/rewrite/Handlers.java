package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Tells the recorder of exceptions. A callin has no handler of its own: its exception next reaches
 * either one of the method's handlers or the method's end, and both get a hook.
 */
final class Handlers {
    private final MethodNode method;
    private final InsnList code;
    private final Frames frames;

    Handlers(MethodNode method, Frames frames) {
        this.method = method;
        this.code = method.instructions;
        this.frames = frames;
    }

    void hookCatches() {
        Set<LabelNode> handlers = new LinkedHashSet<>();
        for (TryCatchBlockNode block : method.tryCatchBlocks) {
            handlers.add(block.handler);
        }
        for (LabelNode handler : handlers) {
            AbstractInsnNode first = Frames.instructionAt(handler);
            if (!releasesMonitor(first)) {
                LabelNode hooked = new LabelNode();
                code.insertBefore(first, new Code().caught().add(hooked).list);
                uncover(handler, hooked);
            }
        }
    }

    /**
     * The handler of a {@code synchronized} block only unlocks and throws on. With a call before
     * the unlock, HotSpot would not compile the method.
     */
    private static boolean releasesMonitor(AbstractInsnNode first) {
        AbstractInsnNode node = first;
        while (node instanceof VarInsnNode) {
            node = Frames.instructionAt(node.getNext());
        }
        return node != null && node.getOpcode() == MONITOREXIT;
    }

    /** A {@code finally} may cover its own start. A stack overflow in the hook would loop there. */
    private void uncover(LabelNode handler, LabelNode hooked) {
        List<TryCatchBlockNode> blocks = new ArrayList<>();
        int at = code.indexOf(handler);
        for (TryCatchBlockNode block : method.tryCatchBlocks) {
            if (block.handler == handler
                    && code.indexOf(block.start) <= at
                    && at < code.indexOf(block.end)) {
                addUnlessEmpty(blocks, block.start, handler, handler, block.type);
                addUnlessEmpty(blocks, hooked, block.end, handler, block.type);
            } else {
                blocks.add(block);
            }
        }
        method.tryCatchBlocks = blocks;
    }

    private static void addUnlessEmpty(
            List<TryCatchBlockNode> blocks,
            LabelNode start,
            LabelNode end,
            LabelNode handler,
            String type) {
        if (Frames.instructionAt(start) != Frames.instructionAt(end)) {
            blocks.add(new TryCatchBlockNode(start, end, handler, type));
        }
    }

    /**
     * Covers the whole method but for {@code delegations}, which the JVM lets no handler cover. The
     * code before them needs a handler of its own, whose frame says that {@code this} is not ready.
     */
    void hookExceptionsThatLeave(Set<AbstractInsnNode> delegations, int ownCallVariable) {
        Map<Object, LabelNode> handlersByThis = new HashMap<>();
        Object thisType = delegations.isEmpty() ? TOP : UNINITIALIZED_THIS;
        AbstractInsnNode[] nodes = code.toArray();
        LabelNode start = new LabelNode();
        code.insert(start);
        for (AbstractInsnNode node : nodes) {
            boolean isDelegation = delegations.contains(node);
            Object next =
                    isDelegation
                            ? TOP
                            : node instanceof FrameNode ? thisTypeIn((FrameNode) node) : thisType;
            if (isDelegation || !next.equals(thisType)) {
                LabelNode end = new LabelNode();
                code.insertBefore(node, end);
                cover(start, end, handlersByThis, thisType);
                start = new LabelNode();
                code.insert(node, start);
                thisType = next;
            }
        }
        LabelNode end = new LabelNode();
        code.add(end);
        cover(start, end, handlersByThis, thisType);
        for (Map.Entry<Object, LabelNode> handler : handlersByThis.entrySet()) {
            Code rethrow =
                    frames.addAtHandler(new Code().add(handler.getValue()), handler.getKey());
            code.add(rethrow.rethrow(ownCallVariable).list);
        }
    }

    private static Object thisTypeIn(FrameNode frame) {
        return frame.local.contains(UNINITIALIZED_THIS) ? UNINITIALIZED_THIS : TOP;
    }

    private void cover(
            LabelNode start, LabelNode end, Map<Object, LabelNode> handlers, Object thisType) {
        if (Frames.instructionAt(start) != Frames.instructionAt(end)) {
            handlers.putIfAbsent(thisType, new LabelNode());
            method.tryCatchBlocks.add(
                    new TryCatchBlockNode(start, end, handlers.get(thisType), null));
        }
    }
}
