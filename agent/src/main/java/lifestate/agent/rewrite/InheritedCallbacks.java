package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.classes.Names;
import lifestate.agent.classes.Outline;
import lifestate.agent.classes.Outlines;

import org.objectweb.asm.Type;
import org.objectweb.asm.commons.SerialVersionUIDAdder;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Lets hooks see the callbacks that rules name and the app does not override. A class that directly
 * extends one of the framework's gets a synthetic override of each, which only calls {@code super}.
 */
final class InheritedCallbacks {
    private final ClassLoader loader;
    private final AppClasses app;
    private final NamedCallbacks callbacks;

    InheritedCallbacks(ClassLoader loader, AppClasses app, NamedCallbacks callbacks) {
        this.loader = loader;
        this.app = app;
        this.callbacks = callbacks;
    }

    /** Returns the methods that it added. */
    List<MethodNode> addTo(ClassNode type) {
        List<MethodNode> added = new ArrayList<>();
        if (type.superName == null
                || type.superName.equals(Names.OBJECT)
                || app.hasName(type.superName)) {
            return added;
        }
        List<Outline> superclasses = superclassesOf(type);
        Set<String> types = typeNames(type);
        // The nearest declaration of each method is the one that counts.
        Set<String> declared = new HashSet<>();
        for (MethodNode method : type.methods) {
            declared.add(method.name + method.desc);
        }
        for (Outline superclass : superclasses) {
            for (Map.Entry<String, Integer> method : superclass.methods.entrySet()) {
                String signature = method.getKey();
                int access = method.getValue();
                String name = Names.ofMethod(signature);
                // An override would hide the method's annotations from the framework.
                boolean canOverride =
                        (access & ACC_FINAL) == 0 && !superclass.annotated.contains(signature);
                if (callbacks.contains(name, types)
                        && declared.add(signature)
                        && NamedCallbacks.canBe(signature, access)
                        && canOverride) {
                    added.add(override(type, access, name, signature.substring(name.length())));
                }
            }
        }
        if (!added.isEmpty() && types.contains("java.io.Serializable")) {
            keepSerialVersion(type);
        }
        type.methods.addAll(added);
        return added;
    }

    /** Upwards, without {@code Object}. */
    private List<Outline> superclassesOf(ClassNode type) {
        List<Outline> found = new ArrayList<>();
        Outline next = Outlines.named(loader, type.superName);
        while (next != null && next.superclass != null && !found.contains(next)) {
            found.add(next);
            next = Outlines.named(loader, next.superclass);
        }
        return found;
    }

    /** The dotted names of the class and all its supertypes. */
    private Set<String> typeNames(ClassNode type) {
        Set<String> found = new HashSet<>();
        List<String> waiting = new ArrayList<>(Arrays.asList(type.name));
        while (!waiting.isEmpty()) {
            String name = waiting.remove(waiting.size() - 1);
            Outline outline = found.add(Names.dotted(name)) ? Outlines.named(loader, name) : null;
            if (outline != null && outline.superclass != null) {
                waiting.add(outline.superclass);
                waiting.addAll(outline.interfaces);
            }
        }
        return found;
    }

    /**
     * It is public, since the framework's package could not call a protected method of the app's.
     */
    private static MethodNode override(ClassNode type, int access, String name, String descriptor) {
        MethodNode method =
                new MethodNode(
                        access & ACC_VARARGS | ACC_PUBLIC | ACC_SYNTHETIC,
                        name,
                        descriptor,
                        null,
                        null);
        method.visitVarInsn(ALOAD, method.maxLocals++);
        for (Type parameter : Type.getArgumentTypes(descriptor)) {
            method.visitVarInsn(parameter.getOpcode(ILOAD), method.maxLocals);
            method.maxLocals += parameter.getSize();
        }
        method.visitMethodInsn(INVOKESPECIAL, type.superName, name, descriptor, false);
        method.visitInsn(Type.getReturnType(descriptor).getOpcode(IRETURN));
        return method;
    }

    /** A class that states no serial version has one computed from its methods. */
    private static void keepSerialVersion(ClassNode type) {
        List<FieldNode> stated = new ArrayList<>();
        type.accept(
                new SerialVersionUIDAdder(ASM9, null) {
                    @Override
                    protected void addSVUID(long version) {
                        int access = ACC_PRIVATE | ACC_STATIC | ACC_FINAL | ACC_SYNTHETIC;
                        stated.add(new FieldNode(access, "serialVersionUID", "J", null, version));
                    }
                });
        type.fields.addAll(stated);
    }
}
