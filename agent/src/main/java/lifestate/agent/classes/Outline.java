package lifestate.agent.classes;

import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a class extends and declares. A <em>signature</em> is a method's name and descriptor. */
public final class Outline {
    public final String name;

    /** Null for {@code Object}. */
    public final String superclass;

    public final List<String> interfaces;

    /** The access flags of each method, by signature. */
    public final Map<String, Integer> methods = new LinkedHashMap<>();

    /** The signatures of the methods with an annotation that reflection may look for. */
    public final Set<String> annotated = new HashSet<>();

    /** The signatures of the overrides that the agent has added. They are not among the methods. */
    public volatile Set<String> addedOverrides = Collections.emptySet();

    private Outline(String name, String superclass, List<String> interfaces) {
        this.name = name;
        this.superclass = superclass;
        this.interfaces = interfaces;
    }

    public static Outline read(ClassReader file) {
        Outline outline =
                new Outline(
                        file.getClassName(),
                        file.getSuperName(),
                        Arrays.asList(file.getInterfaces()));
        ClassVisitor collector =
                new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access,
                            String name,
                            String descriptor,
                            String generics,
                            String[] thrown) {
                        String signature = name + descriptor;
                        outline.methods.put(signature, access);
                        return new MethodVisitor(Opcodes.ASM9) {
                            @Override
                            public AnnotationVisitor visitAnnotation(
                                    String type, boolean isVisible) {
                                if (isVisible && !isOnlyForTools(type)) {
                                    outline.annotated.add(signature);
                                }
                                return null;
                            }
                        };
                    }
                };
        file.accept(collector, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
        return outline;
    }

    private static boolean isOnlyForTools(String annotation) {
        String name = annotation.substring(annotation.lastIndexOf('/') + 1);
        return name.equals("Deprecated;")
                || name.equals("Nullable;")
                || name.equalsIgnoreCase("NonNull;");
    }

    /** For a class without a file. Reflection loads the types of all parameters, and may fail. */
    static Outline reflect(Class<?> type) {
        List<String> interfaces = new ArrayList<>();
        for (Class<?> implemented : type.getInterfaces()) {
            interfaces.add(Names.internal(implemented));
        }
        Class<?> superclass = type.getSuperclass();
        Outline outline =
                new Outline(
                        Names.internal(type),
                        superclass == null ? null : Names.internal(superclass),
                        interfaces);
        try {
            for (Method method : type.getDeclaredMethods()) {
                outline.methods.put(
                        method.getName() + Type.getMethodDescriptor(method), method.getModifiers());
            }
        } catch (LinkageError missingParameterType) {
            // Its calls are then put down to its supertypes.
        }
        return outline;
    }

    /** Whether it declares the method, with none of the flags {@code excluded}. */
    public boolean declares(String signature, int excluded) {
        Integer access = methods.get(signature);
        return access != null && (access & excluded) == 0;
    }

    public boolean hasInstanceMethods() {
        for (int access : methods.values()) {
            if ((access & Opcodes.ACC_STATIC) == 0) {
                return true;
            }
        }
        return false;
    }
}
