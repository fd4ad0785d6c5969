#!/usr/bin/env bash
# Records the published test suites of six libraries, as data to mine their use of the JDK from.
#
#   benches/record_libraries.sh FOLDER
#
# It needs `lifestate`, a JDK and Maven on the PATH. A test that fails is recorded all the same.
set -euo pipefail
mkdir -p "${1:?name a folder for the recordings}"
out=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Each line: a library, its package, and the test classes to leave out. Those loop over bulk data,
# wait for a clock, or use the network.
suites='
commons-cli:commons-cli:1.11.0 org.apache.commons.cli ^$
org.apache.commons:commons-csv:1.14.1 org.apache.commons.csv .*(Perf|CSVPrinterTest|JiraCsv198).*
commons-dbutils:commons-dbutils:1.8.1 org.apache.commons.dbutils ^$
commons-io:commons-io:2.21.0 org.apache.commons.io.output .*(Threshold|Deferred|Queue|Random|ByteArray|Counting|WriterOutput|Chunked|XmlStream|Performance).*
org.apache.commons:commons-collections4:4.5.0 org.apache.commons.collections4.iterators .*Permutation.*
org.apache.commons:commons-text:1.14.0 org.apache.commons.text .*(\.(lookup|similarity|numbers|diff|io|jmh|translate)\.|Random|Extended|WordUtils|Substitutor|Escape|AppendInsert|FuzzTest).*
'
test_tools='
org.junit.platform:junit-platform-console-standalone:1.13.4
org.junit-pioneer:junit-pioneer:2.3.0
org.mockito:mockito-junit-jupiter:5.20.0
org.easymock:easymock:5.6.0
org.assertj:assertj-core:3.27.3
org.hamcrest:hamcrest:3.0
org.apache.commons:commons-lang3:3.19.0
commons-codec:commons-codec:1.19.0
com.h2database:h2:2.3.232
'

dependency() {
    IFS=: read -r group artifact version <<<"$1"
    echo "<dependency><groupId>$group</groupId><artifactId>$artifact</artifactId><version>$version</version></dependency>"
}

cd "$work"
{
    echo '<project><modelVersion>4.0.0</modelVersion><groupId>bench</groupId><artifactId>suites</artifactId><version>1</version><dependencies>'
    for artifact in $test_tools $(cut -d' ' -f1 <<<"$suites"); do dependency "$artifact"; done
    echo '</dependencies></project>'
} >pom.xml
# The console's jar holds all of JUnit.
mvn --batch-mode --quiet dependency:copy-dependencies -DoutputDirectory=lib \
    -DexcludeArtifactIds=junit-jupiter-api,junit-jupiter-params,junit-platform-commons,junit-platform-engine,junit-platform-launcher

while read -r artifact package left_out; do
    [ -n "$artifact" ] || continue
    name=$(cut -d: -f2 <<<"$artifact")
    # The tests look for their data where it lies in the library's sources.
    tests=$work/$name/src/test/resources
    mvn --batch-mode --quiet dependency:unpack -Dartifact="$artifact:jar:tests" -DoutputDirectory="$tests" </dev/null
    (
        cd "$name"
        lifestate record --force -o "$out/$name.jsonl" --app "$(cut -d. -f1-4 <<<"$package").*" -- \
            timeout 60 java -cp "$tests:$work/lib/*" org.junit.platform.console.ConsoleLauncher execute \
            --select-package "$package" --exclude-classname "$left_out" --details summary \
            </dev/null >log 2>&1 || true
        [ -s "$out/$name.jsonl" ] || { cat log >&2; exit 1; }
        echo "$name: $(grep -oE '[0-9]+ tests (successful|failed)' log | paste -sd,), $(du -h "$out/$name.jsonl" | cut -f1)"
    )
done <<<"$suites"
