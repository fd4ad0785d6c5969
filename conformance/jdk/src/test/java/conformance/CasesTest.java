package conformance;

import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs each public method of the app as a test. One that takes a path is given an empty file. */
@RunWith(Parameterized.class)
public class CasesTest {
    @Rule public final TemporaryFolder folder = new TemporaryFolder();

    @Parameterized.Parameter public Method method;

    @Parameterized.Parameters(name = "{0}")
    public static List<Method> methods() {
        return Stream.of(
                        Iterators.class,
                        Streams.class,
                        Threads.class,
                        Tasks.class,
                        OpenFiles.class,
                        Sockets.class,
                        Channels.class,
                        Jdbc.class,
                        Documents.class)
                .flatMap(cases -> Stream.of(cases.getDeclaredMethods()))
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .sorted(Comparator.comparing(Method::toString))
                .toList();
    }

    @Test
    public void behavesAsItAsserts() throws Exception {
        if (method.getParameterCount() == 0) {
            method.invoke(null);
        } else {
            method.invoke(null, folder.newFile().toPath());
        }
    }
}
