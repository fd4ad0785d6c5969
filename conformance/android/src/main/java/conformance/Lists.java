package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import android.app.Activity;
import android.view.View;
import android.view.ViewGroup;

import androidx.recyclerview.widget.LinearLayoutManager;
import androidx.recyclerview.widget.RecyclerView;

/** RecyclerView's adapter, which may not report changes during a layout. */
public final class Lists {
    private static final class Rows extends RecyclerView.Adapter<RecyclerView.ViewHolder> {
        private final boolean notifiesInLayout;
        private int bound;

        Rows(boolean notifiesInLayout) {
            this.notifiesInLayout = notifiesInLayout;
        }

        @Override
        public int getItemCount() {
            return 1;
        }

        @Override
        public RecyclerView.ViewHolder onCreateViewHolder(ViewGroup list, int type) {
            if (notifiesInLayout) {
                assertThrows(
                        IllegalStateException.class,
                        () -> notifyItemChanged(0)); // violation: layout
            }
            return new RecyclerView.ViewHolder(new View(list.getContext())) {};
        }

        @Override
        public void onBindViewHolder(RecyclerView.ViewHolder row, int position) {
            if (notifiesInLayout) {
                assertThrows(
                        IllegalStateException.class,
                        () -> notifyDataSetChanged()); // violation: layout
            }
            bound++;
        }
    }

    public static void changeDuringLayout(Activity screen) {
        Rows rows = new Rows(true);
        layOut(listOf(rows, screen));
        assertEquals(1, rows.bound);
    }

    public static void changeBetweenLayouts(Activity screen) {
        Rows rows = new Rows(false);
        RecyclerView list = listOf(rows, screen);
        layOut(list);
        rows.notifyDataSetChanged(); // sound: layout
        layOut(list);
        assertEquals(2, rows.bound);
    }

    private static RecyclerView listOf(Rows rows, Activity screen) {
        RecyclerView list = new RecyclerView(screen);
        list.setLayoutManager(new LinearLayoutManager(screen));
        list.setAdapter(rows);
        return list;
    }

    private static void layOut(View list) {
        int size = View.MeasureSpec.makeMeasureSpec(100, View.MeasureSpec.EXACTLY);
        list.measure(size, size);
        list.layout(0, 0, 100, 100);
    }
}
