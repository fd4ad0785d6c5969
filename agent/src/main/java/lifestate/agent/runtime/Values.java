package lifestate.agent.runtime;

import lifestate.agent.base.WeakIdentityMap;
import lifestate.agent.classes.Names;
import lifestate.agent.trace.Line;

import java.lang.reflect.Field;
import java.util.concurrent.atomic.AtomicLong;

/** Writes receivers, arguments, results and exceptions, without calling any method of the app's. */
final class Values {
    /** An object whose constructor is running. Code cannot pass it to a hook yet. */
    static final class Unborn {
        final long id;

        /** The object's class, or a superclass of it. Null once the object has its id. */
        private Class<?> type;

        private Unborn(long id, Class<?> type) {
            this.id = id;
            this.type = type;
        }

        Class<?> knownClassOr(Class<?> other) {
            return type != null ? type : other;
        }

        boolean couldBe(Object object) {
            return type != null && type.isInstance(object);
        }
    }

    private final LoadedClass.Table classes;
    private final WeakIdentityMap<Long> ids = new WeakIdentityMap<>();
    private final AtomicLong lastId = new AtomicLong();
    private final Field detailMessage = Throwable.class.getDeclaredField("detailMessage");

    Values(LoadedClass.Table classes) throws NoSuchFieldException {
        this.classes = classes;
        detailMessage.setAccessible(true);
    }

    Unborn expect(Class<?> type) {
        return new Unborn(lastId.incrementAndGet(), type);
    }

    /** Gives the object the id that was kept for it, and returns the id that it has. */
    long bear(Unborn unborn, Object object) {
        if (unborn.type == null) {
            return idOf(object);
        }
        unborn.type = null;
        return ids.putIfAbsent(object, unborn.id);
    }

    long idOf(Object object) {
        Long id = ids.get(object);
        return id != null ? id : ids.putIfAbsent(object, lastId.incrementAndGet());
    }

    void describe(Line line, Class<?> type, long id) {
        classes.get(type).describe(line, id);
    }

    /**
     * Returns the value's id, or 0 if it has none.
     *
     * @param unborn an object that this value may turn out to be, or null
     */
    long write(Line line, Object value, Unborn unborn) {
        if (value == null) {
            line.raw("null");
        } else if (value instanceof String) {
            line.clipped((String) value);
        } else if (value instanceof Long
                || value instanceof Integer
                || value instanceof Short
                || value instanceof Byte) {
            line.number(((Number) value).longValue());
        } else if (value instanceof Boolean) {
            line.raw((Boolean) value ? "true" : "false");
        } else if (value instanceof Double || value instanceof Float) {
            line.number(((Number) value).doubleValue());
        } else if (value instanceof Character) {
            line.quoted(value.toString());
        } else if (value.getClass().isArray()) {
            line.raw("{\"type\":").quoted(classes.get(value.getClass()).name).raw('}');
        } else {
            boolean isBorn = unborn != null && unborn.couldBe(value) && ids.get(value) == null;
            long id = isBorn ? bear(unborn, value) : idOf(value);
            describe(line, value.getClass(), id);
            return id;
        }
        return 0;
    }

    /** Writes the keys of a {@code throw}. */
    void writeThrown(Line line, Throwable exception) {
        line.raw(",\"type\":").quoted(Names.of(exception.getClass()));
        String message = messageOf(exception);
        if (message != null) {
            line.raw(",\"message\":").clipped(message);
        }
    }

    /**
     * Some of the JDK's exceptions work out their message when they are asked. Any other is not
     * asked: its {@code getMessage} may be the app's, or call that of its cause.
     */
    private String messageOf(Throwable exception) {
        if (exception.getClass().getClassLoader() == null && exception.getCause() == null) {
            return exception.getMessage();
        }
        try {
            return (String) detailMessage.get(exception);
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
