package conformance;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertThrows;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Iterators, and the collections under them. */
public final class Iterators {
    public static void listChanges() {
        breaks(new ArrayList<String>(), list -> list.add("x"));
        breaks(new ArrayList<String>(), list -> list.remove(0));
        breaks(new ArrayList<String>(), list -> list.remove("a"));
        breaks(new ArrayList<String>(), list -> list.sort(null));
        breaks(new ArrayList<String>(), list -> Collections.sort(list));
        breaks(new ArrayList<String>(), list -> list.addAll(List.of("x")));
        breaks(new ArrayList<String>(), list -> list.retainAll(List.of("a")));
        breaks(new ArrayList<String>(), list -> list.clear());
        breaks(Collections.synchronizedList(new ArrayList<String>()), list -> list.add("x"));
        breaks(new LinkedList<String>(), list -> list.addFirst("x"));
        breaks(new LinkedList<String>(), list -> list.removeLast());
        breaks(new LinkedList<String>(), list -> list.pop());
        breaks(new Vector<String>(), list -> list.addElement("x"));
        breaks(new Stack<String>(), list -> list.push("x"));
    }

    public static void setAndQueueChanges() {
        breaks(new HashSet<String>(), set -> set.add("x"));
        breaks(new TreeSet<String>(), set -> set.pollFirst());
        breaks(new PriorityQueue<String>(), queue -> queue.offer("x"));
    }

    public static void mapChanges() {
        breaksKeys(new HashMap<>(), map -> map.put("x", 1));
        breaksKeys(new LinkedHashMap<>(), map -> map.putIfAbsent("x", 1));
        breaksKeys(new TreeMap<>(), map -> map.remove("a"));
        breaksKeys(new HashMap<>(), map -> map.clear());
    }

    public static void harmlessChanges() {
        survives(new ArrayList<String>(), list -> list.set(0, "x"));
        survives(new ArrayList<String>(), list -> list.remove("absent"));
        survives(new LinkedList<String>(), list -> list.sort(null));
        survives(new HashSet<String>(), set -> set.add("a"));
        survives(new CopyOnWriteArrayList<String>(), list -> list.add("x"));
    }

    public static void mapValueIsReplaced() {
        Map<String, Integer> map = new HashMap<>(Map.of("a", 1));
        Iterator<Integer> values = map.values().iterator();
        map.put("a", 2);
        map.remove("absent");
        assertEquals(Integer.valueOf(2), values.next()); // sound: fail-fast
    }

    public static void listGrowsBehindItsIterator() {
        List<String> list = new ArrayList<>(List.of("a"));
        ListIterator<String> items = list.listIterator();
        items.next();
        list.add("x");
        assertThrows(
                ConcurrentModificationException.class,
                () -> items.previous()); // violation: fail-fast
        assertThrows(
                ConcurrentModificationException.class,
                () -> items.remove()); // violation: fail-fast
    }

    public static void noCurrentElement() {
        ListIterator<String> items = new ArrayList<>(List.of("a", "b")).listIterator();
        assertThrows(
                IllegalStateException.class, () -> items.remove()); // violation: current-element
        items.next();
        items.remove();
        assertThrows(
                IllegalStateException.class, () -> items.set("x")); // violation: current-element
        items.next();
        items.add("x");
        assertThrows(
                IllegalStateException.class, () -> items.remove()); // violation: current-element
    }

    public static void changesThroughTheIterator() {
        List<String> list = new ArrayList<>(List.of("a", "b"));
        ListIterator<String> items = list.listIterator();
        items.next();
        items.remove(); // sound: current-element
        items.next();
        items.set("x"); // sound: current-element
        assertEquals(List.of("x"), list);
    }

    private static <C extends Collection<String>> void breaks(C collection, Consumer<C> change) {
        collection.addAll(List.of("a", "b", "c"));
        Iterator<String> items = collection.iterator();
        change.accept(collection);
        assertThrows(
                ConcurrentModificationException.class, () -> items.next()); // violation: fail-fast
    }

    private static void breaksKeys(
            Map<String, Integer> map, Consumer<Map<String, Integer>> change) {
        map.putAll(Map.of("a", 1, "b", 2));
        Iterator<String> keys = map.keySet().iterator();
        change.accept(map);
        assertThrows(
                ConcurrentModificationException.class, () -> keys.next()); // violation: fail-fast
    }

    private static <C extends Collection<String>> void survives(C collection, Consumer<C> change) {
        collection.addAll(List.of("a", "b", "c"));
        Iterator<String> items = collection.iterator();
        change.accept(collection);
        assertNotNull(items.next()); // sound: fail-fast
    }
}
