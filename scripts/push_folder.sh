#!/bin/sh
# push_folder.sh FOLDER BRANCH: make the folder's files the only commit of a branch of origin.
set -eu
folder=$1 branch=$2
[ -n "$(ls "$folder")" ] || { echo "$folder is missing or empty." >&2; exit 1; }

# An index of its own leaves the user's staged changes alone.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export GIT_INDEX_FILE="$scratch/index"
git add --force "$folder"
tree=$(git write-tree --prefix="$folder/")
commit=$(git -c user.name=eegcore -c user.email=eegcore@example.invalid \
  commit-tree "$tree" -m "Made at $(git rev-parse HEAD)")
git push --quiet --force origin "$commit:refs/heads/$branch"
