# Runs steps side by side. Each step's output is printed in one piece when it ends, and any failure fails the run.
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
mkdir "$logs/failed"
lanes=()
trap 'kill "${lanes[@]}"; exit 130' INT TERM

# step NAME COMMAND...: a failure is noted, and the lane goes on, so that one run shows all failures.
step() {
  local name=$1 start=$SECONDS outcome=passed log
  shift
  log=$(mktemp -p "$logs")
  # In the background, because bash would turn `set -e` off for a function that stands before `||`.
  "$@" >"$log" 2>&1 </dev/null &
  wait $! || { outcome=FAILED; touch "$logs/failed/$name"; }
  {
    flock 9
    printf '\n== %s: %s in %d s\n' "$name" "$outcome" $((SECONDS - start))
    cat "$log"
  } 9>"$logs/printing"
}

# lane COMMAND...: starts it beside the others.
lane() {
  (
    lanes=()
    "$@"
  ) &
  lanes+=($!)
}

# Waits for the lanes, and ends the run if any step has failed.
gather() {
  local pid
  for pid in "${lanes[@]}"; do wait "$pid" || touch "$logs/failed/A lane broke off"; done
  lanes=()
  [ -z "$(ls "$logs/failed")" ] && return
  printf '\n== Failed after %d s:\n%s\n' "$SECONDS" "$(ls "$logs/failed")"
  exit 1
}
