package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.FileWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.StringReader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Scanner;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Readers, writers, files and archives: each is used, closed and used again. */
public final class OpenFiles {
    public static void closedReader() throws IOException {
        BufferedReader reader = new BufferedReader(new StringReader("a"));
        reader.close();
        assertThrows(IOException.class, () -> reader.readLine()); // violation: open-io
        assertThrows(IOException.class, () -> reader.skip(1)); // violation: open-io
    }

    public static void closedWriter(Path file) throws IOException {
        BufferedWriter writer = Files.newBufferedWriter(file);
        writer.close();
        assertThrows(IOException.class, () -> writer.write("a")); // violation: open-io
        assertThrows(IOException.class, () -> writer.append('a')); // violation: open-io
        assertThrows(IOException.class, () -> writer.newLine()); // violation: open-io
        assertThrows(IOException.class, () -> writer.flush()); // violation: open-io
    }

    public static void textIsWrittenAndRead(Path file) throws IOException {
        try (Writer writer = new FileWriter(file.toFile())) {
            writer.write("a"); // sound: open-io
        }
        try (BufferedReader reader = Files.newBufferedReader(file)) {
            assertEquals("a", reader.readLine()); // sound: open-io
        }
    }

    public static void closedInputs(Path file) throws IOException {
        refusesReads(new FileInputStream(file.toFile()));
        refusesReads(new BufferedInputStream(new FileInputStream(file.toFile())));
        refusesReads(Files.newInputStream(file));
    }

    public static void closedOutput(Path file) throws IOException {
        OutputStream out = new FileOutputStream(file.toFile());
        out.close();
        assertThrows(IOException.class, () -> out.write(1)); // violation: open-io
    }

    public static void bytesAreWrittenAndRead(Path file) throws IOException {
        try (OutputStream out = new FileOutputStream(file.toFile())) {
            out.write(7); // sound: open-io
        }
        try (InputStream in = new FileInputStream(file.toFile())) {
            assertEquals(7, in.read()); // sound: open-io
        }
    }

    public static void closedRandomAccess(Path path) throws IOException {
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        file.close();
        assertThrows(IOException.class, () -> file.read()); // violation: open-io
        assertThrows(IOException.class, () -> file.writeInt(1)); // violation: open-io
        assertThrows(IOException.class, () -> file.seek(0)); // violation: open-io
    }

    public static void openRandomAccess(Path path) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.writeInt(7);
            file.seek(0);
            assertEquals(7, file.readInt()); // sound: open-io
        }
    }

    public static void closedScanner() {
        Scanner scanner = new Scanner("1 2");
        scanner.close();
        assertThrows(IllegalStateException.class, () -> scanner.hasNext()); // violation: open-io
        assertThrows(IllegalStateException.class, () -> scanner.nextInt()); // violation: open-io
        assertThrows(
                IllegalStateException.class, () -> scanner.findInLine("1")); // violation: open-io
    }

    public static void openScanner() {
        try (Scanner scanner = new Scanner("1 2")) {
            assertEquals(1, scanner.nextInt()); // sound: open-io
        }
    }

    public static void closedArchiveStreams(Path file) throws IOException {
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file));
        out.close();
        ZipEntry entry = new ZipEntry("a");
        assertThrows(IOException.class, () -> out.putNextEntry(entry)); // violation: open-io
        ZipInputStream in = new ZipInputStream(Files.newInputStream(file));
        in.close();
        assertThrows(IOException.class, () -> in.getNextEntry()); // violation: open-io
        assertThrows(IOException.class, () -> in.read()); // violation: open-io
    }

    public static void closedArchive(Path file) throws IOException {
        ZipFile zip = new ZipFile(archive(file).toFile());
        ZipEntry entry = zip.getEntry("a");
        zip.close();
        assertThrows(IllegalStateException.class, () -> zip.getEntry("a")); // violation: open-io
        assertThrows(
                IllegalStateException.class, () -> zip.getInputStream(entry)); // violation: open-io
        assertThrows(IllegalStateException.class, () -> zip.entries()); // violation: open-io
        assertThrows(IllegalStateException.class, () -> zip.stream()); // violation: open-io
        assertThrows(IllegalStateException.class, () -> zip.size()); // violation: open-io
    }

    public static void openArchive(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(archive(file).toFile())) {
            assertEquals(1, zip.size()); // sound: open-io
        }
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(file))) {
            assertEquals("a", in.getNextEntry().getName()); // sound: open-io
        }
    }

    private static void refusesReads(InputStream in) throws IOException {
        in.close();
        assertThrows(IOException.class, () -> in.read()); // violation: open-io
        assertThrows(IOException.class, () -> in.available()); // violation: open-io
    }

    private static Path archive(Path file) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
            out.putNextEntry(new ZipEntry("a"));
        }
        return file;
    }
}
