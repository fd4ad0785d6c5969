package conformance;

import android.app.Activity;
import android.os.Bundle;

/** An activity that overrides only onCreate, so that its other callbacks are inherited. */
public class Screen extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state); // sound
    }
}
