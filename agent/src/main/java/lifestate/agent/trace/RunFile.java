package lifestate.agent.trace;

import static java.nio.charset.StandardCharsets.US_ASCII;

import lifestate.agent.base.Notes;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;

/**
 * The file that this JVM's run is added to, locked for as long as the JVM lives. A run must be in
 * one piece, so while another JVM has the output, this one writes into {@code OUTPUT.parts/}.
 * {@code lifestate record} adds those parts when its command has ended.
 */
final class RunFile {
    private static final String START_OF_TRACE = "{\"lifestate_trace\"";

    final File path;
    private final RandomAccessFile file;
    private FileLock lock;

    /** Up to here the file has whole lines. */
    private long length;

    private RunFile(File path) throws IOException {
        this.path = path;
        this.file = new RandomAccessFile(path, "rw");
    }

    static RunFile claim(File output) throws IOException {
        RunFile shared = new RunFile(output);
        if (shared.tryLock()) {
            shared.moveToEnd();
            return shared;
        }
        shared.file.close();
        RunFile part = new RunFile(newPart(new File(output.getPath() + ".parts")));
        part.tryLock();
        Notes.advice(
                "another JVM is writing "
                        + output
                        + ", so this run goes to "
                        + part.path
                        + "; `cat` joins them");
        return part;
    }

    /** Parts are numbered in the order in which they start. */
    private static File newPart(File folder) throws IOException {
        folder.mkdir();
        for (int number = 1; ; number++) {
            File part = new File(folder, number + ".jsonl");
            if (part.createNewFile()) {
                return part;
            }
        }
    }

    private boolean tryLock() {
        try {
            lock = file.getChannel().tryLock();
        } catch (IOException noLocksOnThisFileSystem) {
            return false;
        }
        return lock != null;
    }

    private void moveToEnd() throws IOException {
        length = path.isFile() ? file.length() : 0;
        if (length == 0) {
            return;
        }
        byte[] start = new byte[START_OF_TRACE.length()];
        file.read(start);
        if (!new String(start, US_ASCII).equals(START_OF_TRACE)) {
            file.close();
            throw new IOException("it exists, and is no trace to add a run to");
        }
        // A JVM that was killed can leave half a line.
        file.seek(length - 1);
        if (file.read() != '\n') {
            add(new byte[] {'\n'}, 1);
        }
    }

    /** Adds whole lines. If not all fit, the file keeps those that do. */
    void add(byte[] lines, int count) throws IOException {
        try {
            file.write(lines, 0, count);
            length += count;
        } catch (IOException failure) {
            if (path.isFile()) {
                int kept = (int) Math.max(0, Math.min(count, file.length() - length));
                while (kept > 0 && lines[kept - 1] != '\n') {
                    kept--;
                }
                file.setLength(length + kept);
            }
            throw failure;
        }
    }
}
