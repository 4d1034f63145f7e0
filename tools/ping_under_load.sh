#!/bin/bash
# Ping times through the paced virtual air, between two network namespaces: idle, and beside TCP
# with CUBIC in both directions. It needs root. Its arguments go to `pnc air`.
set -eu
run=$(dirname "$(realpath "$0")")/../run
folder=$(mktemp -d)
air=ipc://$folder/air
jobs=()
trap 'kill "${jobs[@]}" 2>/dev/null; wait; rm -r "$folder"' EXIT
start() {
    "$@" >/dev/null &
    jobs+=($!)
}

start "$run" air --paced --address "$air" --snr-a 20 --snr-b 14 "$@"
start "$run" node relay --device "$air" --quiet
declare -A pid number=([a]=1 [b]=2)
for end in a b; do
    start unshare --net "$run" node $end --device "$air" --quiet --log "$folder/$end" \
        --tun pnc0 --ip "10.7.0.${number[$end]}/24"
    pid[$end]=$!
done
until [[ -s $folder/a && -s $folder/b ]]; do sleep 0.5; done
in_a=(nsenter --net --target "${pid[a]}")
in_b=(nsenter --net --target "${pid[b]}")

measure() {
    echo -n "$1: "
    shift
    "${in_a[@]}" ping -q -i 0.13 "$@" 10.7.0.2 | tail -2 | paste -s -d ' '
}
sleep 1
measure "idle, 56 bytes" -c 40
measure "idle, 1400 bytes" -c 40 -s 1400

flood='
import socket, sys, threading, time
own = socket.socket()
own.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"cubic")
if sys.argv[1] == "a":
    own.bind(("10.7.0.1", 5001))
    own.listen()
    own = own.accept()[0]
else:
    time.sleep(0.5)
    own.connect(("10.7.0.1", 5001))
threading.Thread(target=own.sendall, args=[bytes(10**8)], daemon=True).start()
began, size = time.time(), 0
while (seconds := time.time() - began) < 20:
    size += len(own.recv(2**16)) * (seconds > 5)
print(f"TCP to {sys.argv[1]}: {8e-3 * size / 15:.0f} kbit/s", file=sys.stderr)
time.sleep(2)
'
start "${in_a[@]}" python3 -c "$flood" a
start "${in_b[@]}" python3 -c "$flood" b
sleep 5
measure "beside TCP, 56 bytes" -c 110
sleep 2
