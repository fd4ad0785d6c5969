package lifestate.agent.classes;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** The names of classes and methods. */
public final class Names {
    public static final String OBJECT = "java/lang/Object";
    public static final String CONSTRUCTOR = "<init>";

    private static final String LAMBDA_MARK = "$$Lambda";

    private static final Set<String> STRINGS_AND_BOXES =
            new HashSet<>(
                    Arrays.asList(
                            "java/lang/String",
                            "java/lang/StringBuilder",
                            "java/lang/StringBuffer",
                            "java/lang/Boolean",
                            "java/lang/Character",
                            "java/lang/Byte",
                            "java/lang/Short",
                            "java/lang/Integer",
                            "java/lang/Long",
                            "java/lang/Float",
                            "java/lang/Double",
                            "kotlin/text/StringsKt",
                            "kotlin/coroutines/jvm/internal/Boxing"));

    private Names() {}

    /** As a trace writes it. The address that ends the name of a lambda's class is left out. */
    public static String of(Class<?> type) {
        String name = type.getTypeName();
        int address = name.indexOf('/');
        return address < 0 ? name : name.substring(0, address);
    }

    public static String internal(Class<?> type) {
        return of(type).replace('.', '/');
    }

    /** Whether the JDK has made this class for a lambda or a method reference. */
    public static boolean isLambda(String name) {
        return name.contains(LAMBDA_MARK);
    }

    /** The class in which a lambda is written; or else the class itself. */
    static String hostOf(String name) {
        return isLambda(name) ? name.substring(0, name.indexOf(LAMBDA_MARK)) : name;
    }

    public static String ofMethod(String signature) {
        return signature.substring(0, signature.indexOf('('));
    }

    public static String dotted(String internalName) {
        return internalName.replace('/', '.');
    }

    /**
     * {@code a.View$Listener} gives {@code Listener}, but {@code a.Main$1} gives {@code Main$1}.
     */
    public static String simple(String dottedName) {
        String name = dottedName.substring(dottedName.lastIndexOf('.') + 1);
        for (int at = name.length() - 2; at >= 0; at--) {
            if (name.charAt(at) == '$' && Character.isLetter(name.charAt(at + 1))) {
                return name.substring(at + 1);
            }
        }
        return name;
    }

    /** Strings, boxes and their builders, whose calls are left out unless they are asked for. */
    public static boolean isStringOrBox(String internalName) {
        return STRINGS_AND_BOXES.contains(internalName);
    }
}
