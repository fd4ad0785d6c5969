package lifestate.agent.base;

import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;

/** Reads whole files from class loaders. */
public final class Resources {
    private Resources() {}

    public static byte[] ofAgent(String path) throws IOException {
        return read(Resources.class.getClassLoader().getResourceAsStream(path));
    }

    /** Reads and closes a stream. A class loader gives null for a file that it lacks. */
    public static byte[] read(InputStream stream) throws IOException {
        if (stream == null) {
            throw new FileNotFoundException("no such resource");
        }
        try (InputStream open = stream) {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            byte[] block = new byte[8192];
            for (int length; (length = open.read(block)) >= 0; ) {
                all.write(block, 0, length);
            }
            return all.toByteArray();
        }
    }
}
