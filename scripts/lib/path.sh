# shellcheck shell=bash
# A sender, a router and a receiver in network namespaces, for a script to source. Needs root.
# It sets $sender, $router, $receiver and $work, and removes all of them when the script ends.
#   sender 192.0.2.1 -- router -- 198.51.100.1 receiver, on interfaces named "wire"
# Each end also reaches the router at 10.9.1.2 or 10.9.2.2, by a link that nothing observes.
PATH=$PATH:/usr/sbin:/sbin
sender=flowfold-sender-$$
router=flowfold-router-$$
receiver=flowfold-receiver-$$
work=$(mktemp -d)
declare -A started=()

path_remove() {
  ((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null || true
  wait
  for host in "$sender" "$router" "$receiver"; do
    ip netns delete "$host" 2>/dev/null || true
  done
  rm -rf "$work"
}
trap path_remove EXIT

# start NAME NAMESPACE READY_TEXT COMMAND...: its output goes to $work/NAME.out and NAME.log.
start() {
  : >"$work/$1.log"
  ip netns exec "$2" "${@:4}" >"$work/$1.out" 2>"$work/$1.log" </dev/null &
  started[$1]=$!
  until grep -q "$3" "$work/$1.log"; do
    kill -0 "${started[$1]}" 2>/dev/null || { cat "$work/$1.log" >&2; exit 1; }
    sleep 0.1
  done
}

# stop NAME...
stop() {
  local name
  for name in "$@"; do
    kill "${started[$name]}"
    wait "${started[$name]}" || { cat "$work/$name.log" >&2; exit 1; }
    unset "started[$name]"
  done
}

# path_join NAMESPACE NUMBER NETWORK
path_join() {
  ip -n "$1" link add wire type veth peer name "wire$2" netns "$router"
  ip -n "$1" link add aside type veth peer name "aside$2" netns "$router"
  ip -n "$1" address add "$3.1/24" dev wire
  ip -n "$1" address add "10.9.$2.1/24" dev aside
  ip -n "$router" address add "$3.2/24" dev "wire$2"
  ip -n "$router" address add "10.9.$2.2/24" dev "aside$2"
  for link in wire aside; do
    ip -n "$1" link set "$link" up
    ip -n "$router" link set "$link$2" up
  done
  ip netns exec "$1" ethtool -K wire tso off gso off gro off tx off >/dev/null
  ip -n "$1" route add default via "$3.2"
  ip -n "$router" rule add iif "wire$2" table 1
}

# path_make OPTION...: the options are those of slow_router.py.
path_make() {
  for host in "$sender" "$router" "$receiver"; do
    ip netns add "$host"
    ip netns exec "$host" sysctl -qew net.ipv6.conf.default.disable_ipv6=1 \
      net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0
    ip -n "$host" link set lo up
  done
  ip netns exec "$router" sysctl -qw net.ipv4.ip_forward=1
  path_join "$sender" 1 192.0.2
  path_join "$receiver" 2 198.51.100
  start slow "$router" ready python3 "$(dirname "${BASH_SOURCE[0]}")/slow_router.py" "$@"
  ip -n "$router" link set slow txqueuelen 10000 up
  ip -n "$router" route add default dev slow table 1
}
