package conformance;

import android.app.Activity;

import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.ParameterizedRobolectricTestRunner;
import org.robolectric.Robolectric;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.GraphicsMode;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs each public method of these classes as a test, on a new activity. */
@RunWith(ParameterizedRobolectricTestRunner.class)
@GraphicsMode(GraphicsMode.Mode.NATIVE)
@Config(shadows = RealRegistrations.class)
public class CasesTest {
    private final String className;
    private final String methodName;

    public CasesTest(String className, String methodName) {
        this.className = className;
        this.methodName = methodName;
    }

    // Robolectric loads the app again for the tests, so methods are handed over by name.
    @ParameterizedRobolectricTestRunner.Parameters(name = "{0}.{1}")
    public static List<Object[]> methods() {
        return Stream.of(
                        Views.class, Lists.class, Registrations.class, Databases.class, Media.class)
                .flatMap(cases -> Stream.of(cases.getDeclaredMethods()))
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .sorted(Comparator.comparing(Method::toString))
                .map(
                        method ->
                                new Object[] {
                                    method.getDeclaringClass().getName(), method.getName()
                                })
                .toList();
    }

    @Test
    public void behavesAsItAsserts() throws ReflectiveOperationException {
        Activity screen = Robolectric.buildActivity(Screen.class).create().get();
        Class.forName(className).getMethod(methodName, Activity.class).invoke(null, screen);
    }
}
