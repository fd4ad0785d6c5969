package lifestate.agent.base;

import java.lang.ref.WeakReference;

/** A map that neither keeps its keys alive, nor calls their {@code hashCode} or {@code equals}. */
public final class WeakIdentityMap<V> {
    private static final class Entry<V> extends WeakReference<Object> {
        final int hash;
        final V value;
        Entry<V> next;

        Entry(Object key, int hash, V value, Entry<V> next) {
            super(key);
            this.hash = hash;
            this.value = value;
            this.next = next;
        }
    }

    private Entry<V>[] table = newTable(64);

    /** Counts the entries of collected keys too, until the next sweep. */
    private int size;

    @SuppressWarnings("unchecked")
    private static <V> Entry<V>[] newTable(int length) {
        return (Entry<V>[]) new Entry<?>[length];
    }

    public synchronized V get(Object key) {
        int hash = System.identityHashCode(key);
        for (Entry<V> entry = table[hash & (table.length - 1)]; entry != null; entry = entry.next) {
            if (entry.hash == hash && entry.get() == key) {
                return entry.value;
            }
        }
        return null;
    }

    /** Returns the key's value, which is {@code value} unless it had one. */
    public synchronized V putIfAbsent(Object key, V value) {
        V known = get(key);
        if (known != null) {
            return known;
        }
        if (size >= table.length) {
            sweep();
        }
        int hash = System.identityHashCode(key);
        int slot = hash & (table.length - 1);
        table[slot] = new Entry<>(key, hash, value, table[slot]);
        size++;
        return value;
    }

    /** Drops the entries of collected keys, and grows if the table is still half full. */
    private void sweep() {
        for (int slot = 0; slot < table.length; slot++) {
            Entry<V> previous = null;
            for (Entry<V> entry = table[slot]; entry != null; entry = entry.next) {
                if (entry.get() != null) {
                    previous = entry;
                    continue;
                }
                size--;
                if (previous == null) {
                    table[slot] = entry.next;
                } else {
                    previous.next = entry.next;
                }
            }
        }
        if (size >= table.length / 2) {
            moveTo(newTable(table.length * 2));
        }
    }

    /** Calls nothing, so that a stack overflow cannot leave it half done. */
    private void moveTo(Entry<V>[] larger) {
        for (Entry<V> entry : table) {
            while (entry != null) {
                Entry<V> next = entry.next;
                int slot = entry.hash & (larger.length - 1);
                entry.next = larger[slot];
                larger[slot] = entry;
                entry = next;
            }
        }
        table = larger;
    }
}
