package lifestate.agent.trace;

import java.util.Arrays;

/** JSON text that is being put together. It is all ASCII, so it is safe on any terminal. */
public final class Line {
    /** Past this, the text of a value is cut. */
    private static final int MOST_CHARACTERS = 500;

    private static final char ELLIPSIS = '\u2026';
    private static final char REPLACEMENT = '\ufffd';

    byte[] bytes = new byte[256];
    int length;

    public Line clear() {
        length = 0;
        return this;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, length);
    }

    private void makeRoom(int more) {
        if (length + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (length + more));
        }
    }

    public Line raw(byte[] json) {
        makeRoom(json.length);
        System.arraycopy(json, 0, bytes, length, json.length);
        length += json.length;
        return this;
    }

    public Line raw(String json) {
        makeRoom(json.length());
        for (int at = 0; at < json.length(); at++) {
            bytes[length++] = (byte) json.charAt(at);
        }
        return this;
    }

    public Line raw(char json) {
        makeRoom(1);
        bytes[length++] = (byte) json;
        return this;
    }

    public Line number(long value) {
        if (value < 0) {
            return raw(Long.toString(value));
        }
        int digits = 1;
        for (long rest = value; rest >= 10; rest /= 10) {
            digits++;
        }
        makeRoom(digits);
        length += digits;
        for (int at = length - 1; digits-- > 0; at--, value /= 10) {
            bytes[at] = (byte) ('0' + value % 10);
        }
        return this;
    }

    /** JSON has no number for infinity or NaN, so those are written as text. */
    public Line number(double value) {
        String text = Double.toString(value);
        return Double.isFinite(value) ? raw(text) : quoted(text);
    }

    /** Text of the app's, of any length. */
    public Line clipped(String text) {
        if (text.length() <= MOST_CHARACTERS) {
            return quoted(text);
        }
        int end = MOST_CHARACTERS - 1;
        end -= Character.isHighSurrogate(text.charAt(end - 1)) ? 1 : 0;
        return quoted(text.substring(0, end) + ELLIPSIS);
    }

    public Line quoted(String text) {
        raw('"');
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (c == '"' || c == '\\') {
                raw('\\').raw(c);
            } else if (c == '\n') {
                raw("\\n");
            } else if (c >= ' ' && c <= '~') {
                raw(c);
            } else if (Character.isSupplementaryCodePoint(text.codePointAt(at))) {
                escape(c);
                escape(text.charAt(++at));
            } else {
                // Half a surrogate pair is no Unicode, and readers refuse it.
                escape(Character.isSurrogate(c) ? REPLACEMENT : c);
            }
        }
        return raw('"');
    }

    public Line quoted(Iterable<String> texts) {
        raw('[');
        String separator = "";
        for (String text : texts) {
            raw(separator).quoted(text);
            separator = ",";
        }
        return raw(']');
    }

    private void escape(char c) {
        raw("\\u");
        for (int shift = 12; shift >= 0; shift -= 4) {
            raw(Character.forDigit(c >> shift & 0xf, 16));
        }
    }
}
