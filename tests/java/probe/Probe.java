package probe;

import java.util.*;

/** Does what is hard to record. The first argument picks what. */
public class Probe implements Comparable<Probe> {
    int rank;

    @Override
    public int compareTo(Probe other) {
        if (other.rank < 0) throw new IllegalArgumentException("negative");
        return depth(3) + rank - other.rank;
    }

    static int depth(int left) {
        return left == 0 ? 0 : depth(left - 1);
    }

    static void corners() {
        new StringBuilder()
                .insert(0, 2.5)
                .append('é')
                .append(-7L)
                .append((Object) Integer.valueOf(300));
        Probe first = new Probe(), second = new Probe();
        Collections.max(List.of(first, second));
        first.rank = -1;
        try {
            Collections.max(List.of(first, second));
        } catch (IllegalArgumentException expected) {
        }
        Optional.of("x").ifPresent(text -> text.isEmpty());
    }

    /** Few callins, inside which the framework makes millions of calls, most within one class. */
    static void heavy() {
        TreeMap<Object, Object> sorted = new TreeMap<>(Map.of(1, 1));
        new TreeSet<>(new Random(1).ints(200_000).boxed().toList()).toString().length();
        java.math.BigInteger.valueOf(3).pow(200_000).bitLength();
        sorted.size();
    }

    static long leaves(int height) {
        return height == 0 ? 1 : leaves(height - 1) + leaves(height - 1);
    }

    /** Prints the nanoseconds for each of 32,767 calls that stay inside the app. */
    static void own() {
        long start = System.nanoTime();
        long calls = 2 * leaves(14) - 1;
        System.out.println((System.nanoTime() - start) / calls);
    }

    /** Ticks until its input ends. */
    static void endless() throws Exception {
        System.out.println("running");
        while (System.in.available() == 0) new Object().hashCode();
        System.out.println("alive");
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "corners":
                corners();
                break;
            case "heavy":
                heavy();
                break;
            case "own":
                own();
                break;
            case "calls":
                for (int i = 0; i < 5000; i++) Objects.isNull(args);
                break;
            default:
                endless();
        }
    }
}
