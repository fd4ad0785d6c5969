package lifestate.agent.runtime;

import lifestate.agent.classes.AppClasses;
import lifestate.agent.classes.NamedCallbacks;
import lifestate.agent.classes.Outlines;
import lifestate.agent.hooks.LifestateCall;
import lifestate.agent.hooks.LifestateHooks;
import lifestate.agent.hooks.LifestateRecorder;
import lifestate.agent.runtime.Site.Subject;
import lifestate.agent.trace.Line;
import lifestate.agent.trace.TraceFile;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Decides which hooks are crossings between the app and the framework, and opens their calls. */
public final class Recorder extends LifestateRecorder {
    /**
     * Finding a dispatcher costs several calls' time, so it is done for this many of a method's
     * events.
     */
    private static final int EVENTS_WITH_DISPATCHER = 1000;

    /** Bounds the memory for them. Later threads have their id after their name. */
    private static final int MOST_PLAIN_THREAD_NAMES = 10_000;

    private final TraceFile trace;
    private final Values values;
    private final Targets targets;
    private final ThreadLocal<CallStack> stacks = new ThreadLocal<>();
    private final Map<String, Long> threadsByName = new ConcurrentHashMap<>();

    private Recorder(
            AppClasses app, NamedCallbacks callbacks, TraceFile trace, boolean keepsStrings)
            throws NoSuchFieldException {
        LoadedClass.Table classes = new LoadedClass.Table(app, callbacks);
        this.trace = trace;
        values = new Values(classes);
        targets = new Targets(classes, keepsStrings);
    }

    public static void install(
            AppClasses app, NamedCallbacks callbacks, TraceFile trace, boolean keepsStrings)
            throws NoSuchFieldException {
        Recorder recorder = new Recorder(app, callbacks, trace, keepsStrings);
        // What this needs is loaded now, since there will be no stack to do so when it happens.
        StackOverflowError overflow = new StackOverflowError();
        recorder.values.writeThrown(new Line(), overflow);
        failed(trace, overflow);
        LifestateHooks.setRecorder(recorder);
    }

    /**
     * No fault reaches the app. Where that has run out of stack or memory, the record is lost. If
     * it was a call's end, the thread's callins are lost until a handler runs or its callback ends.
     */
    static LifestateCall failed(TraceFile trace, Throwable fault) {
        if (!(fault instanceof VirtualMachineError)) {
            trace.abandon(fault);
        }
        return null;
    }

    /** Marks the thread as being in a hook. Null while nothing is to be recorded on it. */
    private CallStack enterHook() {
        if (trace.isOver() || Outlines.isAskingLoader()) {
            return null;
        }
        CallStack stack = stacks.get();
        if (stack == null) {
            long thread = LifestateHooks.threadId();
            stack = new CallStack(values, trace, thread, uniqueName(thread));
            stacks.set(stack);
        } else if (stack.isInHook) {
            return null;
        }
        stack.isInHook = true;
        return stack;
    }

    /** A trace tells threads apart by their names. */
    private String uniqueName(long thread) {
        String name = Thread.currentThread().getName();
        if (!name.isEmpty() && threadsByName.size() < MOST_PLAIN_THREAD_NAMES) {
            threadsByName.putIfAbsent(name, thread);
        }
        return threadsByName.getOrDefault(name, 0L) == thread ? name : name + "#" + thread;
    }

    @Override
    protected LifestateCall callback(Object subject, int number) {
        CallStack stack = null;
        try {
            stack = enterHook();
            return stack == null ? null : enter(stack, Site.numbered(number), subject);
        } catch (Throwable fault) {
            return failed(trace, fault);
        } finally {
            if (stack != null) {
                stack.isInHook = false;
            }
        }
    }

    private OpenCall enter(CallStack stack, Site site, Object subject) {
        if (stack.isInApp()) {
            OpenCall shared = site.isConstructor() ? stack.delegating : null;
            stack.delegating = null;
            stack.publish();
            if (shared != null) {
                shared.delegates++;
            }
            return shared;
        }
        OpenCall callin = stack.top;
        if (callin != null
                && callin.delegator != null
                && !Callers.haveConstructorOf(callin.delegator.site.owner, site)) {
            // That super(..) has thrown, and the framework has caught the exception.
            stack.popThrown(callin.delegator, null);
        }
        if (site.subject == Subject.RECEIVER_OF_INHERITED && isCallOf(stack.top, site, subject)) {
            return null;
        }
        Class<?> type = subject == null ? null : Targets.classOf(site, subject);
        OpenCall call = new OpenCall(stack, site, targets.ofCallback(site, type));
        stack.line.clear();
        if (stack.top == null) {
            stack.line.raw("{\"op\":\"evt\",\"name\":").quoted(eventName(site));
            stack.endLine();
        }
        return call.open(subject);
    }

    /** Whether the app itself has called the inherited method, on its way to the framework. */
    private boolean isCallOf(OpenCall callin, Site entered, Object receiver) {
        return callin != null
                && callin.site.method.equals(entered.method)
                && callin.site.descriptor.equals(entered.descriptor)
                && callin.receiver == values.idOf(receiver);
    }

    /**
     * An event is named after the framework method that dispatches it, or else the app's method.
     */
    private static String eventName(Site site) {
        if (site.events >= EVENTS_WITH_DISPATCHER) {
            return site.method;
        }
        site.events++;
        String dispatcher = Callers.dispatcherOf(site);
        return dispatcher == null ? site.method : dispatcher;
    }

    @Override
    protected LifestateCall callin(Object subject, int number) {
        Site site = Site.numbered(number);
        Target target = Targets.remembered(site, Targets.classOf(site, subject));
        if (target == null || target.start != null) {
            return call(site, subject, target);
        }
        if (site.hasReceiver() && target.isPermanent) {
            LifestateHooks.setUnrecorded(number, subject.getClass());
        }
        return null;
    }

    private LifestateCall call(Site site, Object subject, Target remembered) {
        CallStack stack = null;
        try {
            stack = enterHook();
            if (stack == null || !stack.isInApp()) {
                return null;
            }
            Target target =
                    remembered != null
                            ? remembered
                            : targets.ofCallin(site, Targets.classOf(site, subject));
            if (target.start == null) {
                return null;
            }
            OpenCall call = new OpenCall(stack, site, target);
            if (site.subject == Subject.NEW_OBJECT_OF_SUPER) {
                call.delegator = stack.delegating;
                stack.delegating = null;
            }
            stack.line.clear();
            return call.open(subject);
        } catch (Throwable fault) {
            return failed(trace, fault);
        } finally {
            if (stack != null) {
                stack.isInHook = false;
            }
        }
    }

    @Override
    protected void caught(Throwable exception) {
        CallStack stack = null;
        try {
            stack = enterHook();
            if (stack != null) {
                stack.popCallin(exception);
            }
        } catch (Throwable fault) {
            failed(trace, fault);
        } finally {
            if (stack != null) {
                stack.isInHook = false;
            }
        }
    }
}
