package lifestate.agent.rewrite;

import lifestate.agent.base.Notes;
import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.classes.Names;
import lifestate.agent.hooks.LifestateHooks;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.function.BiFunction;

/** Is shown each class as it loads, and each that the JDK makes for a lambda. */
public final class Transformer
        implements ClassFileTransformer, BiFunction<byte[], Class<?>, byte[]> {
    private final AppClasses app;
    private final NamedCallbacks callbacks;
    private final boolean keepsStrings;

    private Transformer(AppClasses app, NamedCallbacks callbacks, boolean keepsStrings) {
        this.app = app;
        this.callbacks = callbacks;
        this.keepsStrings = keepsStrings;
    }

    public static void install(
            AppClasses app,
            NamedCallbacks callbacks,
            boolean keepsStrings,
            Instrumentation instrumentation)
            throws ClassNotFoundException, UnmodifiableClassException {
        Transformer transformer = new Transformer(app, callbacks, keepsStrings);
        LifestateHooks.setLambdaRewriter(transformer);
        LambdaFactory.patch(instrumentation);
        // One that can retransform runs after those that cannot, so JaCoCo sees the original class.
        instrumentation.addTransformer(transformer, true);
    }

    @Override
    public byte[] transform(
            ClassLoader loader,
            String givenName,
            Class<?> redefined,
            ProtectionDomain domain,
            byte[] file) {
        if (!AppClasses.mayLoadApp(loader)) {
            return null;
        }
        // A loader need not say what it defines.
        String name = givenName != null ? givenName : ClassRewriter.headerOf(file).getClassName();
        if (Names.isLambda(name)) {
            return null;
        }
        try {
            ClassRewriter rewriter = rewriter(loader);
            return app.hasName(name)
                    ? rewriter.rewriteClass(file, callbacks)
                    : rewriter.rewriteImplementer(file);
        } catch (RuntimeException | LinkageError | StackOverflowError failure) {
            leaveAlone(Names.dotted(name), failure);
            return null;
        }
    }

    /** Rewrites the class that the JDK has made for a lambda in {@code host}. */
    @Override
    public byte[] apply(byte[] file, Class<?> host) {
        try {
            if (!AppClasses.mayLoadApp(host.getClassLoader())) {
                return file;
            }
            ClassRewriter rewriter = rewriter(host.getClassLoader());
            byte[] rewritten =
                    app.contains(host)
                            ? rewriter.rewriteLambda(file, host)
                            : rewriter.rewriteImplementer(file);
            return rewritten != null ? rewritten : file;
        } catch (RuntimeException | LinkageError failure) {
            leaveAlone("a lambda of " + host.getName(), failure);
            return file;
        }
    }

    private ClassRewriter rewriter(ClassLoader loader) {
        return new ClassRewriter(loader, app, new CallFilter(loader, app, keepsStrings));
    }

    private static void leaveAlone(String what, Throwable failure) {
        String cause =
                failure instanceof IllegalArgumentException && failure.getMessage() != null
                        ? failure.getMessage()
                        : failure.toString();
        Notes.warning(what + " cannot be rewritten, so its calls are not recorded: " + cause);
    }
}
