#!/usr/bin/env bash
# Runs a hub and two agents, each in a network namespace of its own, with a token and TLS.
# Needs Linux, root, iproute2 and openssl.
#
#   scripts/namespaces.sh SWARMLET SCENARIO [HUB OPTION]...
set -euo pipefail
swarmlet=${1:?give the path of the swarmlet executable}
shift

hub=swarmlet-$$-hub
folder=$(mktemp -d)
spaces=()
clean_up() {
    for job in $(jobs -p); do kill "$job" 2>/dev/null || true; done
    for space in "${spaces[@]}"; do ip netns delete "$space"; done
    rm -r "$folder"
}
trap clean_up EXIT

add_space() {
    ip netns add "$1"
    spaces+=("$1")
}

openssl rand -hex 16 >"$folder/token"
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=hub \
    -addext subjectAltName=IP:10.0.1.1,IP:10.0.2.1 -addext basicConstraints=CA:FALSE \
    -keyout "$folder/key.pem" -out "$folder/cert.pem" 2>/dev/null

add_space "$hub"
agents=()
for n in 1 2; do
    agent=swarmlet-$$-agent$n
    add_space "$agent"
    ip -n "$hub" link add "to$n" type veth peer name uplink netns "$agent"
    ip -n "$hub" address add "10.0.$n.1/24" dev "to$n"
    ip -n "$agent" address add "10.0.$n.2/24" dev uplink
    ip -n "$hub" link set "to$n" up
    ip -n "$agent" link set uplink up
    ip netns exec "$agent" "$swarmlet" agent --connect "10.0.$n.1:7411" --wait 60 \
        --token-file "$folder/token" --tls-ca "$folder/cert.pem" &
    agents+=($!)
done

ip netns exec "$hub" "$swarmlet" hub "$@" --listen 0.0.0.0:7411 --agents 2 \
    --token-file "$folder/token" --tls-cert "$folder/cert.pem" --tls-key "$folder/key.pem" &
hub_job=$!

# An agent that fails ends the script, and with it a hub that would wait for ever.
for job in "${agents[@]}" "$hub_job"; do wait "$job"; done
