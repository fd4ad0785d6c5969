package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.util.ArrayList;
import java.util.List;

import javax.swing.JTextArea;
import javax.swing.event.DocumentEvent;
import javax.swing.event.DocumentListener;
import javax.swing.text.BadLocationException;
import javax.swing.text.Document;
import javax.swing.text.PlainDocument;

/** Swing's text, which is locked while its listeners hear of a change. */
public final class Documents {
    private record OnInsert(Runnable action) implements DocumentListener {
        @Override
        public void insertUpdate(DocumentEvent event) {
            action.run();
        }

        @Override
        public void removeUpdate(DocumentEvent event) {}

        @Override
        public void changedUpdate(DocumentEvent event) {}
    }

    public static void listenerChangesTheDocument() throws BadLocationException {
        PlainDocument text = new PlainDocument();
        List<String> heard = new ArrayList<>();
        text.addDocumentListener(new OnInsert(() -> heard.add(change(text))));
        text.insertString(0, "a", null);
        assertEquals(List.of("refused"), heard);
    }

    public static void listenerChangesTheField() {
        JTextArea area = new JTextArea();
        List<String> heard = new ArrayList<>();
        area.getDocument().addDocumentListener(new OnInsert(() -> heard.add(change(area))));
        area.append("a");
        assertEquals(List.of("refused"), heard);
    }

    public static void changesBetweenNotifications() throws BadLocationException {
        JTextArea area = new JTextArea();
        Document text = area.getDocument();
        List<String> heard = new ArrayList<>();
        text.addDocumentListener(new OnInsert(() -> heard.add(area.getText())));
        area.setText("a");
        area.append("b"); // sound: notifying
        text.insertString(2, "c", null); // sound: notifying
        assertEquals(List.of("a", "ab", "abc"), heard);
    }

    private static String change(PlainDocument text) {
        assertThrows(
                IllegalStateException.class,
                () -> text.insertString(0, "b", null)); // violation: notifying
        assertThrows(IllegalStateException.class, () -> text.remove(0, 1)); // violation: notifying
        assertThrows(
                IllegalStateException.class,
                () -> text.replace(0, 1, "b", null)); // violation: notifying
        return "refused";
    }

    private static String change(JTextArea area) {
        assertThrows(IllegalStateException.class, () -> area.setText("b")); // violation: notifying
        assertThrows(IllegalStateException.class, () -> area.append("b")); // violation: notifying
        assertThrows(
                IllegalStateException.class,
                () -> area.replaceRange("b", 0, 1)); // violation: notifying
        return "refused";
    }
}
