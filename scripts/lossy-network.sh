#!/usr/bin/env bash
# Makes or removes a broadcast network that is cut off from this machine's own. Host N is the
# network namespace NAME-N, has the address 10.0.0.N/24, and loses PERCENT of the datagrams that
# reach it. Needs Linux, root, iproute2 and nftables.
#
#   scripts/lossy-network.sh up NAME HOSTS PERCENT
#   ip netns exec NAME-1 swarmlet node ... --listen 0.0.0.0:7412 --broadcast 10.0.0.255:7412
#   scripts/lossy-network.sh down NAME
set -euo pipefail
PATH=$PATH:/usr/sbin

usage() {
    echo "usage: $0 up NAME HOSTS PERCENT | down NAME   (at most 254 hosts)" >&2
    exit 2
}

down() {
    for space in $(ip netns list | cut -d' ' -f1); do
        if [[ $space =~ ^"$name"-([0-9]+|switch)$ ]]; then ip netns delete "$space"; fi
    done
}

up() {
    local switch=$name-switch
    # This fails if the name is taken, and then nothing must be removed.
    ip netns add "$switch"
    trap down EXIT
    ip -n "$switch" link add name air up type bridge
    for ((n = 1; n <= $1; n++)); do
        ip netns add "$name-$n"
        ip -n "$switch" link add name "to$n" master air up type veth peer name radio netns "$name-$n"
        ip -n "$name-$n" address add "10.0.0.$n/24" broadcast + dev radio
        ip -n "$name-$n" link set dev radio up
        ip -n "$name-$n" link set dev lo up
        ip netns exec "$name-$n" nft -f - <<END
table ip loss {
    chain input {
        type filter hook input priority filter
        iifname radio meta l4proto udp counter numgen random mod 1000 < $((10 * $2)) counter drop
    }
}
END
    done
    trap - EXIT
}

name=${2:-}
case "${1:-} $#" in
"up 4")
    [[ $3 =~ ^[1-9][0-9]*$ && $3 -le 254 && $4 =~ ^[1-9]?[0-9]$ ]] || usage
    up "$3" "$4"
    ;;
"down 2") down ;;
*) usage ;;
esac
