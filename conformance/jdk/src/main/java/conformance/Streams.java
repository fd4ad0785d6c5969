package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;

import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Streams, which take one operation. */
public final class Streams {
    public static void secondOperation() {
        Stream<String> words = Stream.of("a", "b");
        words.sorted();
        assertThrows(IllegalStateException.class, () -> words.count()); // violation: single-use
    }

    public static void operationAfterClose() {
        IntStream numbers = IntStream.range(0, 3);
        numbers.close();
        assertThrows(IllegalStateException.class, () -> numbers.sum()); // violation: single-use
    }

    public static void settingsAreNoOperation() {
        try (Stream<String> words = Stream.of("a", "b")) {
            words.sequential();
            words.onClose(() -> {});
            assertFalse(words.isParallel());
            assertEquals(2, words.count()); // sound: single-use
        }
    }
}
