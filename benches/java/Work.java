import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Does the work that its argument names, and prints how many nanoseconds that took. */
public final class Work {
    private static final int CALLS = 4_000_000;

    private interface Shape {
        double area();
    }

    private static final class Square implements Shape {
        private final double side;

        Square(double side) {
            this.side = side;
        }

        double side() {
            return side;
        }

        @Override
        public double area() {
            return side() * side();
        }
    }

    private static final class Node {
        private final int key;
        private Node left;
        private Node right;

        Node(int key) {
            this.key = key;
        }

        int key() {
            return key;
        }

        static Node insert(Node tree, int key) {
            if (tree == null) {
                return new Node(key);
            } else if (key < tree.key()) {
                tree.left = insert(tree.left, key);
            } else if (key > tree.key()) {
                tree.right = insert(tree.right, key);
            }
            return tree;
        }
    }

    private Work() {}

    /** Nothing but calls, so it is the worst case for a check at the start of each method. */
    private static long fibonacci(int n) {
        return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
    }

    /** Small methods, virtual calls and allocation, as most code has. */
    private static long objects() {
        double sum = 0;
        int seed = 1;
        for (int round = 0; round < 3000; round++) {
            Node tree = null;
            Shape[] shapes = new Shape[4000];
            for (int at = 0; at < shapes.length; at++) {
                seed = seed * 1_103_515_245 + 12_345;
                tree = Node.insert(tree, seed >>> 20);
                shapes[at] = new Square(tree.key());
            }
            for (Shape shape : shapes) {
                sum += shape.area();
            }
        }
        return (long) sum;
    }

    /** The app calls itself through an interface of the JDK, which only a hook can tell. */
    private static long lambdas() {
        LongUnaryOperator step = value -> value * 6_364_136_223_846_793_005L + (value >>> 29) + 1;
        long value = 1;
        for (int round = 0; round < 500_000_000; round++) {
            value = step.applyAsLong(value);
        }
        return value;
    }

    /** Makes {@link #CALLS} recorded calls, a quarter of them with a new object. */
    private static long callins() {
        List<Object> list = new ArrayList<>();
        long sum = 0;
        for (int round = 0; round < CALLS / 4; round++) {
            list.add(new Node(round));
            sum += list.size();
            sum += ((Node) list.get(0)).key();
            list.clear();
        }
        return sum;
    }

    private static long run(String work) {
        switch (work) {
            case "recursion":
                return fibonacci(43);
            case "objects":
                return objects();
            case "lambdas":
                return lambdas();
            case "callins":
                return callins();
            default:
                return 0;
        }
    }

    public static void main(String[] arguments) {
        long start = System.nanoTime();
        long result = run(arguments[0]);
        System.out.println((System.nanoTime() - start) + " " + result);
    }
}
