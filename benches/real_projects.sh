#!/usr/bin/env bash
# Times real programs without and with `lifestate record`, in turns, and prints the medians.
#
#   benches/real_projects.sh [commons-cli] [jedit] [android]
#
# It needs `lifestate` and Maven on the PATH; jedit needs Debian's jedit, xvfb and xdotool.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rounds=${ROUNDS:-5}
maven_flags=
record=(lifestate record --force -o "$work/run.jsonl")
lifestate agent >/dev/null

now() { date +%s%3N; }
median() { sort -n "$1" | sed -n "$(((rounds + 1) / 2))p"; }

# compare NAME TIMER FLAGS...: TIMER runs the program behind its arguments, and prints milliseconds.
compare() {
    local name=$1 timer=$2
    shift 2
    "$timer" >/dev/null
    rm -f "$work/alone" "$work/recorded"
    for _ in $(seq "$rounds"); do
        "$timer" >>"$work/alone"
        "$timer" "${record[@]}" "$@" -- >>"$work/recorded"
    done
    awk -v name="$name" -v a="$(median "$work/alone")" -v b="$(median "$work/recorded")" \
        -v bytes="$(wc -c <"$work/run.jsonl")" \
        'BEGIN { printf "%s: %d ms alone, %d ms recorded, %.2f times; %.1f MB\n", name, a, b, b / a, bytes / 1e6 }'
}

maven_test() {
    local start
    start=$(now)
    "$@" mvn --batch-mode --quiet test $maven_flags >"$work/log" 2>&1 || { cat "$work/log" >&2; exit 1; }
    echo $(($(now) - start))
}

dependency() {
    echo "<dependency><groupId>$1</groupId><artifactId>$2</artifactId><version>$3</version>$4</dependency>"
}

commons-cli() {
    mkdir -p "$work/cli/src/"{main,test} && cd "$work/cli"
    for part in main:sources test:test-sources; do
        mvn --batch-mode --quiet dependency:unpack -DoutputDirectory="src/${part%:*}/java" \
            -Dartifact="commons-cli:commons-cli:1.11.0:jar:${part#*:}" >/dev/null
    done
    cp -r src/test/java src/test/resources
    local test='<scope>test</scope>'
    cat >pom.xml <<POM
<project>
  <modelVersion>4.0.0</modelVersion><groupId>bench</groupId><artifactId>cli</artifactId><version>1</version>
  <properties>
    <maven.compiler.source>17</maven.compiler.source><maven.compiler.target>17</maven.compiler.target>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>
  <dependencyManagement><dependencies>
    $(dependency org.junit junit-bom 5.13.4 '<type>pom</type><scope>import</scope>')
  </dependencies></dependencyManagement>
  <dependencies>
    $(dependency org.junit.jupiter junit-jupiter 5.13.4 "$test")
    $(dependency org.junit-pioneer junit-pioneer 2.3.0 "$test")
    $(dependency org.mockito mockito-core 5.20.0 "$test")
    $(dependency commons-io commons-io 2.21.0 "$test")
    $(dependency org.apache.commons commons-text 1.14.0 "$test")
  </dependencies>
  <build><plugins>
    <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version></plugin>
    <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.2</version></plugin>
  </plugins></build>
</project>
POM
    compare "commons-cli, with its tests as app" maven_test --app 'org.apache.commons.cli.*'
    compare "commons-cli, main classes" maven_test
}

# Until the editor's window shows its first buffer.
jedit_start() {
    local start editor
    start=$(now)
    "$@" jedit -noserver -nosplash -settings="$work/jedit" >"$work/log" 2>&1 &
    editor=$!
    until xdotool search --onlyvisible --name 'jEdit - Untitled' >/dev/null 2>&1; do
        kill -0 "$editor"
        sleep 0.05
    done
    echo $(($(now) - start))
    kill "$editor"
    wait "$editor" || true
}

jedit_under_xvfb() {
    Xvfb -displayfd 3 -nolisten tcp -noreset 3>"$work/display" 2>/dev/null &
    local server=$!
    until [ -s "$work/display" ]; do sleep 0.1; done
    DISPLAY=":$(cat "$work/display")" compare "jEdit's start-up" jedit_start --app 'org.gjt.sp.*,org.jedit.*'
    kill "$server"
}

android() {
    cp -r "$project/examples/android" "$work/android" && cd "$work/android"
    # One of its tests crashes on purpose.
    maven_flags=-Dmaven.test.failure.ignore compare "the Android example" maven_test
}

for name in ${*:-commons-cli jedit android}; do
    case $name in
        jedit) jedit_under_xvfb ;;
        commons-cli | android) "$name" ;;
        *) echo "there is no benchmark $name" >&2; exit 2 ;;
    esac
done
