package lifestate.agent.rewrite;

import lifestate.agent.base.Notes;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;

/**
 * The JVM shows no agent the classes that it makes for lambdas. So their factory is changed to pass
 * each through {@code LifestateHooks.lambda}. The app's lambdas keep their identity, their serial
 * form and their stack traces.
 */
final class LambdaFactory implements ClassFileTransformer {
    private static final String FACTORY = "java/lang/invoke/InnerClassLambdaMetafactory";
    private static final String HOST_FIELD = "targetClass";
    private static final String CLASS = "Ljava/lang/Class;";

    private volatile boolean isPatched;

    private LambdaFactory() {}

    static void patch(Instrumentation instrumentation)
            throws ClassNotFoundException, UnmodifiableClassException {
        Class<?> factory = Class.forName(FACTORY.replace('/', '.'), false, null);
        LambdaFactory patcher = new LambdaFactory();
        if (hasHostField(factory)) {
            instrumentation.addTransformer(patcher, true);
            instrumentation.retransformClasses(factory);
            instrumentation.removeTransformer(patcher);
        }
        if (!patcher.isPatched) {
            Notes.warning(
                    "on Java "
                            + System.getProperty("java.version")
                            + ", a lambda's callback lacks its object, and a method reference's"
                            + " callin is not seen");
        }
    }

    private static boolean hasHostField(Class<?> factory) {
        try {
            return factory.getSuperclass().getDeclaredField(HOST_FIELD).getType() == Class.class;
        } catch (NoSuchFieldException unknownJdk) {
            return false;
        }
    }

    @Override
    public byte[] transform(
            ClassLoader loader,
            String name,
            Class<?> redefined,
            ProtectionDomain domain,
            byte[] file) {
        if (!FACTORY.equals(name)) {
            return null;
        }
        ClassReader reader = new ClassReader(file);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access,
                            String method,
                            String descriptor,
                            String generics,
                            String[] thrown) {
                        MethodVisitor code =
                                super.visitMethod(access, method, descriptor, generics, thrown);
                        boolean makesClass =
                                (access & Opcodes.ACC_STATIC) == 0
                                        && descriptor.equals("()" + CLASS);
                        return makesClass ? new Patch(code) : code;
                    }
                },
                0);
        return writer.toByteArray();
    }

    /** Follows the call that gives the class file: ASM's up to Java 23, and then ClassFile's. */
    private final class Patch extends MethodVisitor {
        Patch(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public void visitMethodInsn(
                int opcode, String owner, String name, String descriptor, boolean isInterface) {
            super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
            if (descriptor.endsWith(")[B")
                    && (name.equals("toByteArray") || name.equals("build"))) {
                super.visitVarInsn(Opcodes.ALOAD, 0);
                super.visitFieldInsn(Opcodes.GETFIELD, FACTORY, HOST_FIELD, CLASS);
                super.visitMethodInsn(
                        Opcodes.INVOKESTATIC, Code.HOOKS, "lambda", "([B" + CLASS + ")[B", false);
                isPatched = true;
            }
        }

        @Override
        public void visitMaxs(int stack, int locals) {
            super.visitMaxs(stack + 1, locals);
        }
    }
}
