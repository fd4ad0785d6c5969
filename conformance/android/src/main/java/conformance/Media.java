package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import android.app.Activity;
import android.graphics.Bitmap;
import android.graphics.Canvas;
import android.graphics.Color;
import android.graphics.PixelFormat;
import android.media.AudioRecord;
import android.media.AudioTrack;
import android.media.Image;
import android.media.ImageReader;
import android.view.Surface;

/** Bitmaps, images and audio, whose memory the app frees. */
public final class Media {
    public static void recycledBitmap(Activity screen) {
        Bitmap bitmap = bitmap();
        Canvas canvas = new Canvas(bitmap());
        bitmap.recycle();
        assertThrows(IllegalStateException.class, () -> bitmap.getPixel(0, 0)); // violation: pixels
        assertThrows(IllegalStateException.class, () -> bitmap.eraseColor(0)); // violation: pixels
        assertThrows(IllegalStateException.class, () -> bitmap.extractAlpha()); // violation: pixels
        assertThrows(
                RuntimeException.class,
                () -> canvas.drawBitmap(bitmap, 0, 0, null)); // violation: pixels
        assertThrows(RuntimeException.class, () -> new Canvas(bitmap)); // violation: pixels
        assertThrows(
                RuntimeException.class,
                () -> Bitmap.createBitmap(bitmap, 0, 0, 1, 1)); // violation: pixels
    }

    public static void bitmapIsRecycledLast(Activity screen) {
        Bitmap bitmap = bitmap();
        bitmap.eraseColor(Color.RED);
        assertEquals(Color.RED, bitmap.getPixel(0, 0)); // sound: pixels
        assertFalse(bitmap.isRecycled());
        bitmap.recycle();
        assertTrue(bitmap.isRecycled());
        assertEquals(2, bitmap.getWidth());
    }

    public static void closedImage(Activity screen) {
        try (ImageReader reader = reader()) {
            Image image = frame(reader);
            image.close();
            assertThrows(
                    IllegalStateException.class, () -> image.getPlanes()); // violation: open-image
            assertThrows(
                    IllegalStateException.class, () -> image.getWidth()); // violation: open-image
        }
    }

    public static void openImage(Activity screen) {
        try (ImageReader reader = reader();
                Image image = frame(reader)) {
            assertEquals(2, image.getWidth()); // sound: open-image
        }
    }

    public static void releasedTrack(Activity screen) {
        AudioTrack track = track();
        track.release();
        assertThrows(IllegalStateException.class, () -> track.play()); // violation: audio
        assertThrows(IllegalStateException.class, () -> track.pause()); // violation: audio
        assertThrows(IllegalStateException.class, () -> track.stop()); // violation: audio
    }

    public static void releasedMicrophone(Activity screen) {
        AudioRecord microphone = new AudioRecord.Builder().build();
        microphone.release();
        assertThrows(
                IllegalStateException.class, () -> microphone.startRecording()); // violation: audio
    }

    public static void trackIsReleasedLast(Activity screen) {
        AudioTrack track = track();
        track.play(); // sound: audio
        assertEquals(AudioTrack.PLAYSTATE_PLAYING, track.getPlayState());
        track.stop();
        track.release();
    }

    private static Bitmap bitmap() {
        return Bitmap.createBitmap(2, 2, Bitmap.Config.ARGB_8888);
    }

    private static AudioTrack track() {
        return new AudioTrack.Builder().setBufferSizeInBytes(4096).build();
    }

    private static ImageReader reader() {
        return ImageReader.newInstance(2, 2, PixelFormat.RGBA_8888, 1);
    }

    private static Image frame(ImageReader reader) {
        Surface surface = reader.getSurface();
        surface.unlockCanvasAndPost(surface.lockCanvas(null));
        return reader.acquireNextImage();
    }
}
