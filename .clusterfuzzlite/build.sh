#!/bin/sh
# Builds every built-in target under the OSS-Fuzz contract. Runs in the root of the sources.
set -eu
awk '/^[a-z]/ { print $1 }' allocators.list | while read -r name; do
    SEEDS=corpus/$name fuzz/oss-fuzz.sh "$name"
done
