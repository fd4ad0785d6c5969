package app;

import frame.Host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Ends in the way that its argument names. */
public final class Endings {
    private Endings() {}

    private static Process child(String ending) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return new ProcessBuilder(
                        java, "-cp", System.getProperty("java.class.path"), "app.Endings", ending)
                .inheritIO()
                .start();
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> Host.take("last")));
        Host.take("first");
        switch (arguments[0]) {
            case "exit" -> System.exit(3);
            case "halt" -> Runtime.getRuntime().halt(4);
            case "crash" -> throw new IllegalStateException("on purpose");
            case "wait" -> {
                System.out.println("waiting");
                Thread.sleep(60_000);
            }
            case "flood" -> {
                for (int call = 0; call < 100_000; call++) {
                    Host.take(call);
                }
                System.out.println("done");
            }
            case "children" -> {
                // To close the recording must not give up the right to write it.
                Files.readAllBytes(Path.of("run.jsonl"));
                Process[] children = {child("exit"), child("return")};
                for (Process child : children) {
                    child.waitFor();
                }
            }
            default -> {}
        }
    }
}
