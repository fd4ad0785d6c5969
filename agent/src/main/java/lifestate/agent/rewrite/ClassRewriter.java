package lifestate.agent.rewrite;

import static org.objectweb.asm.Opcodes.*;

import lifestate.agent.base.Notes;
import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.AppSupertypes;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.classes.Names;
import lifestate.agent.classes.Outline;
import lifestate.agent.classes.Outlines;
import lifestate.agent.runtime.Site.Subject;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Adds hooks to the methods of one class. It loads no class, and moves no code to another method.
 */
final class ClassRewriter {
    private static final int CLASS_CONSTANT = 7;
    private static final int MAJOR_VERSION_AT = 6;

    private final ClassLoader loader;
    private final AppClasses app;
    private final CallFilter filter;

    ClassRewriter(ClassLoader loader, AppClasses app, CallFilter filter) {
        this.loader = loader;
        this.app = app;
        this.filter = filter;
    }

    /** Null if the class has its hooks already, as when a mocking library defines it again. */
    byte[] rewriteClass(byte[] file, NamedCallbacks callbacks) {
        ClassReader reader = new ClassReader(file);
        if (mentionsHooks(reader)) {
            return null;
        }
        Outline outline = Outline.read(reader);
        Outlines.remember(loader, outline);
        Set<String> tooLarge = new HashSet<>();
        while (true) {
            ClassNode type = parse(reader);
            List<MethodNode> added = new InheritedCallbacks(loader, app, callbacks).addTo(type);
            SourceLines source = new SourceLines(type);
            for (MethodNode method : type.methods) {
                if (added.contains(method)) {
                    new MethodRewriter(type, method, filter, SourceLines.NONE)
                            .rewrite(Subject.RECEIVER_OF_INHERITED);
                } else if (hasAppCode(method) && !tooLarge.contains(method.name + method.desc)) {
                    new MethodRewriter(type, method, filter, source).rewrite(subjectOf(method));
                }
            }
            try {
                byte[] rewritten = write(reader, type);
                outline.addedOverrides = signaturesOf(added);
                return rewritten;
            } catch (MethodTooLargeException failure) {
                if (!tooLarge.add(failure.getMethodName() + failure.getDescriptor())) {
                    throw failure;
                }
                Notes.warning(
                        Names.dotted(type.name)
                                + "."
                                + failure.getMethodName()
                                + " cannot be rewritten, so its calls are not recorded: it would"
                                + " pass the JVM's limit of 64 KiB");
            }
        }
    }

    private static Set<String> signaturesOf(List<MethodNode> methods) {
        Set<String> signatures = new HashSet<>();
        for (MethodNode method : methods) {
            signatures.add(method.name + method.desc);
        }
        return signatures;
    }

    /** Only the JVM makes a lambda's object, so only the methods of its interface get hooks. */
    byte[] rewriteLambda(byte[] file, Class<?> host) {
        ClassReader reader = new ClassReader(file);
        ClassNode type = parse(reader);
        SourceLines place = new SourceLines(placeInHost(host));
        for (MethodNode method : type.methods) {
            if ((method.access & ACC_PUBLIC) != 0 && subjectOf(method) == Subject.RECEIVER) {
                new MethodRewriter(type, method, filter, place).rewrite(Subject.RECEIVER);
            }
        }
        return write(reader, type);
    }

    /**
     * A test's fake, a proxy or another class of the framework may implement a type of the app's.
     * Calls through that type have no hooks, so its methods get them. Null for any other class.
     */
    byte[] rewriteImplementer(byte[] file) {
        ClassReader header = headerOf(file);
        List<String> supertypes = new ArrayList<>(Arrays.asList(header.getInterfaces()));
        supertypes.add(header.getSuperName());
        Set<String> ofApp = AppSupertypes.methodsOf(supertypes, loader, app);
        if (ofApp.isEmpty() || mentionsHooks(header)) {
            return null;
        }
        ClassReader reader = new ClassReader(file);
        ClassNode type = parse(reader);
        for (MethodNode method : type.methods) {
            boolean overrides =
                    subjectOf(method) == Subject.RECEIVER
                            && ofApp.contains(method.name + method.desc);
            if (overrides && method.instructions.size() > 0) {
                new MethodRewriter(type, method, filter, SourceLines.NONE).rewriteAsCallin();
            }
        }
        return write(reader, type);
    }

    /** For names only, which can be read from a file of a later version than ASM accepts. */
    static ClassReader headerOf(byte[] file) {
        byte[] copy = file.clone();
        copy[MAJOR_VERSION_AT] = 0;
        copy[MAJOR_VERSION_AT + 1] = V1_8;
        return new ClassReader(copy);
    }

    /** A lambda's class is made when its expression first runs, so that line is on the stack. */
    private static String placeInHost(Class<?> host) {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if (frame.getClassName().equals(host.getName()) && frame.getFileName() != null) {
                return frame.getFileName()
                        + (frame.getLineNumber() > 0 ? ":" + frame.getLineNumber() : "");
            }
        }
        return host.getName();
    }

    private static boolean mentionsHooks(ClassReader reader) {
        char[] buffer = new char[reader.getMaxStringLength()];
        for (int item = 1; item < reader.getItemCount(); item++) {
            int at = reader.getItem(item);
            if (at > 0
                    && reader.readByte(at - 1) == CLASS_CONSTANT
                    && Code.HOOKS.equals(reader.readUTF8(at, buffer))) {
                return true;
            }
        }
        return false;
    }

    private static boolean hasAppCode(MethodNode method) {
        return method.instructions.size() > 0 && !method.name.startsWith("$jacoco");
    }

    private static Subject subjectOf(MethodNode method) {
        if ((method.access & ACC_STATIC) != 0) {
            return Subject.STATIC;
        }
        return method.name.equals(Names.CONSTRUCTOR) ? Subject.NEW_OBJECT : Subject.RECEIVER;
    }

    private static ClassNode parse(ClassReader reader) {
        ClassNode type = new ClassNode();
        reader.accept(type, ClassReader.EXPAND_FRAMES);
        return type;
    }

    private static byte[] write(ClassReader original, ClassNode type) {
        ClassWriter writer = new ClassWriter(original, ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }
}
