# shellcheck shell=bash
# Sourced from the root of the checkout. Sets $work, a temporary folder; $bin, Java's; and $classes,
# a class path with Jazzer, JMH, the product and its tests: copies, so that a build meanwhile does no harm.
scripts/flowfold --version >/dev/null
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
maven=(mvn --batch-mode --quiet -Dstyle.color=never)
"${maven[@]}" --projects probe/app --also-make test-compile </dev/null
"${maven[@]}" --file config/harnesses.xml dependency:build-classpath -DincludeScope=runtime "-Dmdep.outputFile=$work/jars" </dev/null
cp -r build/flowfold/lib probe/app/target/test-classes "$work/"
# shellcheck disable=SC2034 # The caller uses it.
bin=${JAVA_HOME:+$JAVA_HOME/bin/}
# shellcheck disable=SC2034
classes="$(<"$work/jars"):$work/test-classes:$work/lib/*"
