#!/usr/bin/env bash
# Builds archives that need no .NET: unpack one, and run the program in it.
#   deploy/archives.sh [FOLDER [PLATFORM...]]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$root/artifacts}"
out=$(cd "${1:-$root/artifacts}" && pwd)
platforms=("${@:2}")
((${#platforms[@]})) || platforms=(win-x64 linux-x64 linux-arm64 osx-arm64)
version=$(dotnet msbuild "$root/src/Cli" -getProperty:Version)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for platform in "${platforms[@]}"; do
  name=clusteropt-$version-$platform
  dotnet publish "$root/src/Cli" --runtime "$platform" -p:Archive=true --artifacts-path "$scratch/build" --output "$name" --verbosity quiet
  # Only a debugger needs these.
  rm -f "$name"/*.xml "$name"/createdump* "$name"/*mscordaccore* "$name"/*mscordbi*
  mkdir "$name/docs" "$name/examples"
  cp "$root/README.md" "$name"
  cp -r "$root"/docs/* "$name/docs"
  cp "$root"/examples/*.* "$name/examples"
  if [[ $platform == win-* ]]; then
    archive=$out/$name.zip
    rm -f "$archive"
    zip -qr9 "$archive" "$name"
  else
    archive=$out/$name.tar.gz
    tar --owner=0 --group=0 -czf "$archive" "$name"
  fi
  du -h "$archive"
done
