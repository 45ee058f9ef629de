#!/bin/sh
# pull_folder.sh BRANCH FOLDER: put the files of a branch of origin in the folder.
set -eu
branch=$1 folder=$2

# A branch that does not exist leaves the folder empty. An origin that does not answer is an
# error, or the site would be published without its full results.
listed=$(git ls-remote origin "refs/heads/$branch")
rm -rf "$folder"
mkdir -p "$folder"
if [ -n "$listed" ]; then
  git fetch --quiet origin "refs/heads/$branch"
  git archive FETCH_HEAD | tar -x -f - -C "$folder"
else
  echo "There is no branch $branch yet, so the site is built without it."
fi
